import { toSdf } from "@goshawk/world";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Check, Findings, Setup } from "../findings.ts";
import { flyOnOneCore, type OneCoreFlight } from "../one-core-flight.ts";

const SENSORS: Readonly<Record<string, readonly string[]>> = {
  d435: ["--camera=d435"],
  mid360: ["--camera=mid360", "--set=camera.mount.rotation=0,20,0"],
};
/** Of one core. */
const SHARES: readonly number[] = [1, 0.4];

type Run = OneCoreFlight & { readonly name: string };

/** A stand-in for a small onboard computer. */
export async function benchSmallBoard(setup: Setup): Promise<Findings> {
  const worldFile = join(setup.scratch, "small-board.world");
  writeFileSync(worldFile, toSdf(setup.forests[setup.forests.length - 1].world));
  const runs: Run[] = [];
  for (const [sensor, flags] of Object.entries(SENSORS)) {
    for (const share of SHARES)
      runs.push({
        name: `${sensor}, ${100 * share}%`,
        ...(await flyOnOneCore(setup, worldFile, flags, share)),
      });
  }
  const row = (name: string, value: (run: Run) => number): (string | number)[] => [name, ...runs.map(value)];
  return {
    raw: { runs },
    checks: runs.map(checkArrival),
    table: {
      title: "The agent on a share of one core",
      head: ["Measure", ...runs.map(({ name }) => name)],
      rows: [
        row("Flight time, s", ({ flightTime }) => flightTime),
        row("Cores used", ({ coresUsed }) => coresUsed),
        row("p99 gap between setpoints, ms", ({ setpointGapMs }) => setpointGapMs.p99),
        row("Median fusion, ms", ({ fusionMs }) => fusionMs.median),
        row("p99 replan, ms", ({ replanMs }) => replanMs.p99),
        row("Savings made under overload", ({ log }) => log.split("overloaded: ").length - 1),
        row("Stops for lateness", ({ log }) => log.match(/stopping: (late|stale)/g)?.length ?? 0),
        row("Resident memory, MB", ({ peakResidentMb }) => peakResidentMb),
      ],
    },
  };
}

function checkArrival({ name, hasArrived, reason }: Run): Check {
  return {
    passed: hasArrived,
    text: `With ${name} the agent ${hasArrived ? "arrived" : `did not arrive (${reason})`}.`,
  };
}
