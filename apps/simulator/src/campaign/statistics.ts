import type { Summary } from "../flight/summary.ts";

/** The normal quantile for 95% confidence. */
const Z = 1.959964;

export interface Statistics {
  readonly flights: number;
  readonly reached: number;
  readonly collided: number;
  /** Wilson's 95% interval for the success rate. */
  readonly interval: readonly [low: number, high: number];
  /** As in the paper, over the flights that reached the goal. The deviation needs two of them. */
  readonly distance?: {
    readonly mean: number;
    readonly sd?: number;
    readonly min: number;
    readonly max: number;
  };
  readonly meanFlightTime?: number;
}

/** An undefined summary is a flight that could not be flown; it counts as not reached. */
export function statisticsOf(summaries: readonly (Summary | undefined)[]): Statistics {
  const reached = summaries.filter((summary): summary is Summary => summary?.outcome === "reached");
  const counts = {
    flights: summaries.length,
    reached: reached.length,
    collided: summaries.filter((summary) => summary?.outcome === "collided").length,
    interval: wilsonInterval(reached.length, summaries.length),
  };
  if (reached.length === 0) return counts;
  const distances = reached.map(({ distance }) => distance).sort((a, b) => a - b);
  const mean = meanOf(distances);
  const squares = meanOf(distances.map((distance) => (distance - mean) ** 2)) * distances.length;
  const sd = distances.length > 1 ? Math.sqrt(squares / (distances.length - 1)) : undefined;
  return {
    ...counts,
    distance: { mean, sd, min: distances[0], max: distances[distances.length - 1] },
    meanFlightTime: meanOf(reached.map(({ flightTime }) => flightTime)),
  };
}

export function wilsonInterval(successes: number, trials: number): [low: number, high: number] {
  const centre = successes + Z ** 2 / 2;
  const spread = Z * Math.sqrt((successes * (trials - successes)) / trials + Z ** 2 / 4);
  return [
    Math.max(0, (centre - spread) / (trials + Z ** 2)),
    Math.min(1, (centre + spread) / (trials + Z ** 2)),
  ];
}

function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
