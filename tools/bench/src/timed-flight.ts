import type { Config } from "@goshawk/config";
import type { ReplanReport } from "@goshawk/planner";
import { simulateFlight, type Mission, type Sample, type Summary } from "@goshawk/simulator";
import type { World } from "@goshawk/world";
import { GOAL, START } from "./forests.ts";
import { sum } from "./measure.ts";

export const FOREST_MISSION: Mission = { start: START, goal: GOAL, seed: 0 };
export const STAGES = ["goal", "search", "primitive", "collision", "cost", "other"] as const;

export type StageMeans = Record<(typeof STAGES)[number], number>;

export interface TimedFlight {
  readonly summary: Summary;
  readonly replans: readonly Pick<ReplanReport, "stageMs" | "totalMs">[];
  /** Of all threads together, so what one core would need. */
  readonly cpuSeconds: number;
}

export function fly(
  world: World,
  mission: Mission,
  config: Config,
  onSample?: (sample: Sample) => void,
): TimedFlight {
  const replans: TimedFlight["replans"][number][] = [];
  const before = process.cpuUsage();
  const summary = simulateFlight(world, mission, config, {
    onSample,
    onEvent(event) {
      if (event.kind === "replan")
        replans.push({ stageMs: event.report.stageMs, totalMs: event.report.totalMs });
    },
  });
  const { user, system } = process.cpuUsage(before);
  return { summary, replans, cpuSeconds: (user + system) / 1e6 };
}

/** Means, as they add up to the whole and medians do not. */
export function stageMeansOf(replans: TimedFlight["replans"]): StageMeans {
  const mean = (ms: (replan: (typeof replans)[number]) => number): number =>
    sum(replans.map(ms)) / (replans.length || 1);
  return {
    goal: mean(({ stageMs }) => stageMs.goal),
    search: mean(({ stageMs }) => stageMs.search),
    primitive: mean(({ stageMs }) => stageMs.primitive),
    collision: mean(({ stageMs }) => stageMs.collision),
    cost: mean(({ stageMs }) => stageMs.cost),
    other: mean(({ stageMs, totalMs }) => totalMs - sum(Object.values(stageMs))),
  };
}
