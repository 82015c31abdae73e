import { printable } from "@goshawk/input";
import { describeRoute } from "@goshawk/mission";
import type { Command } from "commander";
import { closeDevices, openDevices } from "../run/devices.ts";
import { addFlightFlags, readFlightOptions, type FlightFlags } from "../command-line/flight-options.ts";
import type { Finding } from "./finding.ts";
import { preflight } from "./preflight.ts";
import { previewAsPlanned, type Preview } from "./route-checks.ts";

export function registerCheck(program: Command): void {
  addFlightFlags(program.command("check"))
    .description("say what is missing or wrong before a flight; it never arms or changes anything")
    .option("--json", "print the findings as JSON")
    .action(async (flags: FlightFlags & { json?: boolean }) => {
      const options = readFlightOptions(flags);
      // Whatever the camera's thread has to say ends up in a finding.
      const devices = await openDevices(options.config, {
        onNews: () => undefined,
        onDeath: () => undefined,
      });
      const {
        findings,
        parameters,
        route: placed,
      } = await preflight(options, devices, options.config.agent.preflight.wait);
      await closeDevices(devices);
      const worst = (["error", "warning"] as const).find((level) =>
        findings.some((found) => found.level === level),
      );
      const verdict = {
        error: "Not ready: `run` would refuse.",
        warning: "`run` would fly, but not as configured: see the warnings.",
        ok: "Ready.",
      }[worst ?? "ok"];
      const { config, mission } = options;
      const preview = placed ?? (mission === "vehicle" ? undefined : previewAsPlanned(config, mission));
      const from = placed ? "origin" : "planned home";
      const route = preview?.waypoints.length ? { from, ...preview } : undefined;
      const report = { formatVersion: 1, verdict: worst ?? "ok", findings, parameters, route };
      const table = route && (flags.mission ?? flags.goalGps) ? tabulate(route) : [];
      console.log(
        flags.json
          ? JSON.stringify(report, null, 2)
          : [...findings.map(describe), ...table, "", verdict].join("\n"),
      );
      process.exitCode = worst === undefined ? 0 : 1;
    });
}

function tabulate(route: Preview & { from: string }): string[] {
  const lines = describeRoute(route, route.start).map((line) => `  ${line}`);
  return ["", `The route, in metres from the ${route.from}:`, ...lines];
}

function describe({ level, subject, message, remedy }: Finding): string {
  const lines = [`${level.padEnd(8)}${subject}: ${message}`, ...(remedy ? [`${"".padEnd(8)}${remedy}`] : [])];
  return printable(lines.join("\n"));
}
