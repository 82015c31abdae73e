import { generateWorld } from "@goshawk/world";
import { PerformanceObserver } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Findings } from "../findings.ts";
import { LONG_FOREST_SIDE, missionConfig } from "../forests.ts";
import { spreadOf, type Spread } from "../measure.ts";
import { fly } from "../timed-flight.ts";

const SIDES = [LONG_FOREST_SIDE / 10, LONG_FOREST_SIDE];
/** Shares of the way at which memory is weighed. */
const WEIGHINGS = [0.2, 0.95];

interface Run {
  readonly side: number;
  readonly outcome: string;
  readonly distance: number;
  readonly replanMs: Spread;
  readonly liveMb: readonly number[];
  readonly gcPauseMs: Spread;
}

export async function benchEndurance(): Promise<Findings> {
  const runs: Run[] = [];
  for (const side of SIDES) runs.push(await crossForest(side));
  const row = (name: string, value: (run: Run) => number): (string | number)[] => [name, ...runs.map(value)];
  return {
    raw: { runs },
    checks: runs.map(({ side, outcome }) => ({
      passed: outcome === "reached",
      text: `The flight across a generated forest of ${side} m ended as ${outcome}.`,
    })),
    table: {
      title: "A flight ten times as long, in the simulator",
      head: ["Measure", ...SIDES.map((side) => `${side} m forest`)],
      rows: [
        row("Distance, m", (run) => run.distance),
        row("Median replan, ms", (run) => run.replanMs.median),
        row("p99 replan, ms", (run) => run.replanMs.p99),
        ...WEIGHINGS.map((share, n) =>
          row(`Live memory at ${100 * share}% of the way, MB`, (run) => run.liveMb[n] ?? NaN),
        ),
        row("p99 garbage-collection pause, ms", (run) => run.gcPauseMs.p99),
        row("Longest garbage-collection pause, ms", (run) => run.gcPauseMs.max),
      ],
    },
  };
}

async function crossForest(side: number): Promise<Run> {
  const { world, start, goal } = generateWorld("forest", 0, { size: side });
  const scales = new MemoryScales();
  const liveMb: number[] = [];
  const { summary, replans } = fly(world, { start, goal, seed: 0 }, missionConfig(), ({ time, state }) => {
    if (time === 0) scales.weigh();
    if (state.position[0] + state.position[1] > 2 * side * WEIGHINGS[liveMb.length])
      liveMb.push(scales.weigh());
  });
  const { outcome, distance } = summary;
  const replanMs = spreadOf(replans.map(({ totalMs }) => totalMs));
  return { side, outcome, distance, replanMs, liveMb, gcPauseMs: spreadOf(await scales.pauses()) };
}

/** Weighs live memory by forcing a collection, and times the other collections from the first weighing on. */
class MemoryScales {
  private readonly collect: () => void;
  private readonly forced: { from: number; to: number }[] = [];
  private readonly collections: PerformanceEntry[] = [];
  private readonly observer = new PerformanceObserver((list) => this.collections.push(...list.getEntries()));

  constructor() {
    setFlagsFromString("--expose-gc");
    this.collect = runInNewContext("gc") as () => void;
    this.observer.observe({ entryTypes: ["gc"] });
  }

  weigh(): number {
    const from = performance.now();
    // Buffers are released one collection late.
    this.collect();
    this.collect();
    this.forced.push({ from, to: performance.now() });
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 2 ** 20;
  }

  async pauses(): Promise<number[]> {
    const { forced } = this;
    const end = performance.now();
    // Entries arrive only once the event loop turns.
    await setTimeout(100);
    this.observer.disconnect();
    return this.collections
      .filter(({ startTime }) => startTime > forced[0].to && startTime < end)
      .filter(({ startTime }) => !forced.some(({ from, to }) => startTime >= from && startTime <= to))
      .map(({ duration }) => duration);
  }
}
