import { distance, vec3Schema, type Vec3 } from "@goshawk/geometry";
import type { NavigatorEvent } from "@goshawk/navigator";
import { z } from "zod";
import { missionSchema } from "./mission.ts";
import type { FlightObserver, Sample } from "./observer.ts";

const spreadSchema = z.object({ median: z.number(), p99: z.number(), max: z.number() });

const visitSchema = z.object({
  name: z.string(),
  position: vec3Schema,
  outcome: z.enum(["reached", "passedOver", "missed"]),
  /** The nearest that the vehicle came, m. */
  miss: z.number(),
  /** When it was left for the next. */
  time: z.number().optional(),
});

export const summarySchema = z.object({
  formatVersion: z.literal(1),
  outcome: z.enum(["reached", "collided", "unreachable", "stalled", "timeout"]),
  reason: z.string(),
  distance: z.number(),
  flightTime: z.number(),
  minClearance: z.number(),
  replanMs: spreadSchema,
  fusionMs: spreadSchema,
  reversals: z.int(),
  replans: z.int(),
  failedReplans: z.int(),
  warnings: z.int(),
  maxTrackingError: z.number(),
  realTimeFactor: z.number(),
  mission: missionSchema.required(),
  /** With `--mission`: each waypoint that was set off for. */
  waypoints: z.array(visitSchema).optional(),
});

export type Summary = z.output<typeof summarySchema>;
export type Visit = z.output<typeof visitSchema>;
export type Ending = Pick<Summary, "outcome" | "reason">;

/** Nearest-rank percentiles; zeros if there are no values. */
export function spreadOf(values: readonly number[]): Summary["replanMs"] {
  const sorted = Float64Array.from(values).sort();
  const at = (share: number): number => rounded(sorted[Math.ceil(share * sorted.length) - 1] ?? 0);
  return { median: at(0.5), p99: at(0.99), max: at(1) };
}

export function rounded(value: number): number {
  return Math.round(value * 1e4) / 1e4;
}

type Counts = Pick<Summary, "reversals" | "replans" | "failedReplans" | "warnings">;
type Measures = Pick<Summary, "distance" | "flightTime" | "minClearance" | "maxTrackingError">;

/** Adds up a flight as it goes. */
export class Tally implements FlightObserver {
  readonly counts: Counts = { reversals: 0, replans: 0, failedReplans: 0, warnings: 0 };
  private lastPosition: Vec3 | undefined;
  private distance = 0;
  private flightTime = 0;
  private minClearance = Infinity;
  private maxTrackingError = 0;

  get measures(): Measures {
    return {
      distance: rounded(this.distance),
      flightTime: this.flightTime,
      minClearance: rounded(this.minClearance),
      maxTrackingError: rounded(this.maxTrackingError),
    };
  }

  onEvent(event: NavigatorEvent): void {
    if (event.kind === "warning") this.counts.warnings++;
    if (event.kind !== "replan") return;
    this.counts.replans++;
    if (event.report.chosen === undefined) this.counts.failedReplans++;
    if (event.report.reversed) this.counts.reversals++;
  }

  onRecovery(): void {
    this.counts.warnings++;
  }

  onSample({ time, state: { position }, setpoint, clearance }: Sample): void {
    this.distance += distance(this.lastPosition ?? position, position);
    this.lastPosition = position;
    this.flightTime = time;
    this.minClearance = Math.min(this.minClearance, clearance);
    this.maxTrackingError = Math.max(this.maxTrackingError, distance(position, setpoint.position));
  }
}
