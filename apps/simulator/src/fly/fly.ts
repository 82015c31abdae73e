import { distance, norm, type Vec3 } from "@goshawk/geometry";
import type { Command } from "commander";
import { join, parse } from "node:path";
import { print, printWarning } from "../command-line/console.ts";
import type { Sample } from "../flight/observer.ts";
import { addMissionFileFlags, openMissionScenario, type MissionFileFlags } from "../mission/flags.ts";
import { ProgressLine } from "../command-line/progress.ts";
import { flyAndRecord } from "./record.ts";
import { addRecordingFlags, type RecordingFlags } from "../report/index.ts";
import { describeFlight } from "../results/describe.ts";
import { addAutopilotFlags, addScenarioFlags, openScenario, type ScenarioFlags } from "../scenario/flags.ts";
import { goalWarnings } from "../scenario/warnings.ts";
import { exitOnSignals } from "../command-line/signals.ts";

interface FlyFlags extends ScenarioFlags, MissionFileFlags, RecordingFlags {
  readonly out?: string;
  readonly quiet?: boolean;
}

export function registerFly(program: Command): void {
  const command = program.command("fly").description("fly one mission through a simulated world");
  addRecordingFlags(addMissionFileFlags(addAutopilotFlags(addScenarioFlags(command))))
    .option("--out <DIR>", "where the results go (default: out/WORLD)")
    .option("--quiet", "show no progress line")
    .action(fly);
}

async function fly(flags: FlyFlags): Promise<void> {
  const scenario =
    flags.mission === undefined ? openScenario(flags) : openMissionScenario(flags.mission, flags);
  const out = flags.out ?? join("out", parse(scenario.source.world).name);
  const progress = new ProgressLine(flags.quiet);
  goalWarnings(scenario.world, scenario.mission, scenario.config.vehicle.radius).forEach(printWarning);
  exitOnSignals();
  const summary = await flyAndRecord(scenario, out, {
    log: flags,
    observer: { onSample: (sample) => progress.update(() => describeSample(sample, scenario.mission.goal)) },
  }).finally(() => progress.clear());
  print(describeFlight(summary, scenario.config.vehicle.radius, out));
  process.exitCode = summary.outcome === "reached" ? 0 : 1;
}

function describeSample({ time, state }: Sample, goal: Vec3): string {
  const left = distance(state.position, goal);
  return `${time.toFixed(1)} s: ${left.toFixed(1)} m from the goal, at ${norm(state.velocity).toFixed(1)} m/s`;
}
