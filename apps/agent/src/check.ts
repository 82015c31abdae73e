import { printable } from "@goshawk/input";
import type { Command } from "commander";
import { closeDevices, openDevices } from "./devices.ts";
import { addOrderFlags, readOrders, type OrderFlags } from "./orders.ts";
import type { Finding } from "./preflight/finding.ts";
import { preflight } from "./preflight/preflight.ts";

export function registerCheck(program: Command): void {
  addOrderFlags(program.command("check"))
    .description("say what is missing or wrong before a flight; it never arms or changes anything")
    .option("--json", "print the findings as JSON")
    .action(async (flags: OrderFlags & { json?: boolean }) => {
      const orders = readOrders(flags);
      // Whatever the camera's thread has to say ends up in a finding.
      const devices = await openDevices(orders.config, { onNews: () => undefined, onDeath: () => undefined });
      const { findings, parameters } = await preflight(orders, devices, orders.config.agent.preflight.wait);
      await closeDevices(devices);
      const worst = (["error", "warning"] as const).find((level) =>
        findings.some((found) => found.level === level),
      );
      const verdict = {
        error: "Not ready: `run` would refuse.",
        warning: "`run` would fly, but not as configured: see the warnings.",
        ok: "Ready.",
      }[worst ?? "ok"];
      const report = { formatVersion: 1, verdict: worst ?? "ok", findings, parameters };
      console.log(
        flags.json ? JSON.stringify(report, null, 2) : [...findings.map(describe), "", verdict].join("\n"),
      );
      process.exitCode = worst === undefined ? 0 : 1;
    });
}

function describe({ level, subject, message, remedy }: Finding): string {
  const lines = [`${level.padEnd(8)}${subject}: ${message}`, ...(remedy ? [`${"".padEnd(8)}${remedy}`] : [])];
  return printable(lines.join("\n"));
}
