// How records become short rows, and which of two rows survives thinning. This also runs in the page.
import type { Path, Vec3 } from "@goshawk/geometry";
import type { Mover } from "@goshawk/tracker";
import type { EventRow, ReplanReport, ReplanRow, SetpointRow, VehicleRow } from "./replay.ts";

const MOST_WAYPOINTS = 48;
const MOST_REJECTIONS = 64;
const MOST_MOVERS = 48;
const MOST_CHARACTERS = 1000;
const SEVERITY = { info: 0, warning: 1, error: 2 };

export function milli(value: number): number {
  return Math.round(value * 1000) / 1000;
}

export function milliVector(vector: Vec3): Vec3 {
  return [milli(vector[0]), milli(vector[1]), milli(vector[2])];
}

export function shortText(text: string): string {
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

/** At most `most` items, evenly spread, with the first and the last. */
export function spread<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}

export function shortReport(report: ReplanReport): ReplanReport {
  const short = (path: Path): Path => spread(path, MOST_WAYPOINTS).map(milliVector);
  const options = report.options.map((option) => ({
    path: short(option.path),
    jerkPart: short(option.jerkPart),
    velocityPart: short(option.velocityPart),
    distancePart: short(option.distancePart),
    rejected: spread(option.rejected, MOST_REJECTIONS).map(({ end, cause }) => ({
      end: milliVector(end),
      cause,
    })),
    cost: option.cost,
  }));
  const stageMs = { ...report.stageMs };
  for (const stage of Object.keys(stageMs) as (keyof typeof stageMs)[])
    stageMs[stage] = milli(stageMs[stage]);
  return { ...report, start: milliVector(report.start), options, stageMs };
}

/** With times that count from `clockStart`. */
export function shortMovers(movers: readonly Mover[], clockStart: number): Mover[] {
  return movers.slice(0, MOST_MOVERS).map((mover) => ({
    id: mover.id,
    time: milli(mover.time - clockStart),
    position: milliVector(mover.position),
    velocity: milliVector(mover.velocity),
    halfSize: milliVector(mover.halfSize),
    seenFor: milli(mover.seenFor),
    unseenFor: milli(mover.unseenFor),
    positionDeviation: milliVector(mover.positionDeviation),
    velocityDeviation: milliVector(mover.velocityDeviation),
    acceleration: milliVector(mover.acceleration),
  }));
}

export function countRejections({ options }: ReplanReport): ReplanRow["rejections"] {
  const counts = new Map<string, number>();
  for (const { rejected } of options)
    for (const { cause } of rejected) counts.set(cause, (counts.get(cause) ?? 0) + 1);
  return Object.fromEntries(counts);
}

export function least(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.min(a, b);
}

export function greatest(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.max(a, b);
}

export function mergeVehicles(earlier: VehicleRow, later: VehicleRow): VehicleRow {
  const clearance = least(earlier.clearance, later.clearance);
  return { ...later, clearance, trackingError: greatest(earlier.trackingError, later.trackingError) };
}

export function mergeSetpoints(earlier: SetpointRow, later: SetpointRow): SetpointRow {
  const peak = (a: number, b: number): number => (Math.abs(a) > Math.abs(b) ? a : b);
  const peaks = (a: Vec3, b: Vec3): Vec3 => [peak(a[0], b[0]), peak(a[1], b[1]), peak(a[2], b[2])];
  return {
    time: later.time,
    velocity: peaks(earlier.velocity, later.velocity),
    acceleration: peaks(earlier.acceleration, later.acceleration),
    jerk: peaks(earlier.jerk, later.jerk),
  };
}

export function hasFailed({ report }: ReplanRow): boolean {
  return report.chosen === undefined;
}

export function hasCompared({ report }: ReplanRow): boolean {
  return report.options.length > 1;
}

export function mergeReplans(earlier: ReplanRow, later: ReplanRow): ReplanRow {
  if (hasFailed(earlier) !== hasFailed(later)) return hasFailed(earlier) ? earlier : later;
  if (hasCompared(earlier) !== hasCompared(later)) return hasCompared(earlier) ? earlier : later;
  return earlier.report.totalMs > later.report.totalMs ? earlier : later;
}

export function mergeEvents(earlier: EventRow, later: EventRow): EventRow {
  return SEVERITY[earlier.level] > SEVERITY[later.level] ? earlier : later;
}
