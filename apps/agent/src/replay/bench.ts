import type { FlightLogWriter } from "@goshawk/flight-log";
import {
  createSharedMap,
  FusionWorker,
  PlanWorker,
  type FlightSettings,
  type NavigatorEvent,
} from "@goshawk/navigator";
import { Durations, type Spread } from "../record/durations.ts";

export interface Figures {
  readonly occupiedVoxels: number;
  readonly replans: number;
  readonly failedReplans: number;
  /** How often each cause of failure came up. */
  readonly failures: Readonly<Record<string, number>>;
  readonly replanMs: Spread;
  readonly fusionMs: Spread;
}

/** Mapper and planner on this thread, with a count of what they do. */
export class Bench {
  readonly fusion: FusionWorker;
  readonly planner: PlanWorker;
  private readonly fusionMs = new Durations();
  private readonly replanMs = new Durations();
  private readonly failures: Record<string, number> = {};
  private occupiedVoxels = 0;

  constructor(
    readonly settings: FlightSettings,
    readonly log: FlightLogWriter,
  ) {
    const map = createSharedMap(settings);
    this.fusion = new FusionWorker(settings, map, () => performance.now());
    this.planner = new PlanWorker(settings, map, () => performance.now());
  }

  note(event: NavigatorEvent): void {
    this.log.write(event);
    if (event.kind === "fusion") {
      this.fusionMs.add(event.ms);
      this.occupiedVoxels += (event.change.added.length - event.change.removed.length) / 3;
    } else if (event.kind === "replan") {
      const { totalMs, chosen, failure = "no trajectory" } = event.report;
      this.replanMs.add(totalMs);
      if (chosen === undefined) this.failures[failure] = (this.failures[failure] ?? 0) + 1;
    }
  }

  get figures(): Figures {
    return {
      occupiedVoxels: this.occupiedVoxels,
      replans: this.replanMs.spread.count,
      failedReplans: Object.values(this.failures).reduce((sum, count) => sum + count, 0),
      failures: this.failures,
      replanMs: this.replanMs.spread,
      fusionMs: this.fusionMs.spread,
    };
  }
}

export interface Result {
  readonly outcome: string;
  readonly reason: string;
  readonly distance: number;
  readonly flightTime: number;
  /** From the vehicle's centre to the nearest cube; only a map has a geometry to measure against. */
  readonly minClearance?: number;
}
