import { distance, norm, type Vec3 } from "@goshawk/geometry";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import type { Sample } from "./flight/observer.ts";
import type { Summary } from "./flight/summary.ts";
import { ProgressLine } from "./progress.ts";
import { flyAndRecord } from "./record.ts";
import { addRecordingFlags, type RecordingFlags } from "./report/index.ts";
import { addScenarioFlags, openScenario, type ScenarioFlags } from "./scenario.ts";
import { exitOnSignals } from "./signals.ts";

interface FlyFlags extends ScenarioFlags, RecordingFlags {
  readonly out?: string;
  readonly quiet?: boolean;
}

export function registerFly(program: Command): void {
  const command = program.command("fly").description("fly one mission through a simulated world");
  addRecordingFlags(addScenarioFlags(command))
    .option("--out <DIR>", "where the results go (default: out/WORLD)")
    .option("--quiet", "show no progress line")
    .action(fly);
}

async function fly(flags: FlyFlags): Promise<void> {
  const scenario = openScenario(flags);
  const out = flags.out ?? join("out", parse(flags.world).name);
  const progress = new ProgressLine(flags.quiet);
  exitOnSignals();
  const summary = await flyAndRecord(scenario, out, {
    log: flags,
    observer: { onSample: (sample) => progress.update(() => describeSample(sample, scenario.mission.goal)) },
  }).finally(() => progress.clear());
  console.log(describeFlight(summary, scenario.config.vehicle.radius, out));
  process.exitCode = summary.outcome === "reached" ? 0 : 1;
}

function describeSample({ time, state }: Sample, goal: Vec3): string {
  const left = distance(state.position, goal);
  return `${time.toFixed(1)} s: ${left.toFixed(1)} m from the goal, at ${norm(state.velocity).toFixed(1)} m/s`;
}

function describeFlight(summary: Summary, radius: number, out: string): string {
  const timing = ({ median, p99, max }: Summary["replanMs"]): string =>
    `median ${median.toFixed(2)} ms, p99 ${p99.toFixed(2)} ms, max ${max.toFixed(2)} ms`;
  const report = resolve(out, "report.html");
  const { replans, failedReplans, reversals, warnings } = summary;
  return [
    `${summary.outcome}: ${summary.reason}`,
    `  flew       ${summary.distance.toFixed(1)} m in ${summary.flightTime.toFixed(1)} s, simulated at ${summary.realTimeFactor.toFixed(1)} × real time`,
    `  clearance  ${summary.minClearance.toFixed(2)} m from the centre at least (radius ${radius} m)`,
    `  tracking   within ${summary.maxTrackingError.toFixed(3)} m`,
    `  replans    ${replans} (failed ${failedReplans}, reversals ${reversals}, warnings ${warnings}); ${timing(summary.replanMs)}`,
    `  fusion     ${timing(summary.fusionMs)}`,
    `  results    ${out}`,
    ...(existsSync(report) ? [`  report     ${report}`] : []),
  ].join("\n");
}
