import { createHistogram } from "node:perf_hooks";

export interface Spread {
  readonly count: number;
  readonly median: number;
  readonly p99: number;
  readonly max: number;
}

/** Durations to three figures, in the same memory however long the flight. */
export class Durations {
  private readonly microseconds = createHistogram({ lowest: 1, highest: 1e9, figures: 3 });

  add(ms: number): void {
    this.microseconds.record(Math.max(1, Math.round(ms * 1e3)));
  }

  get spread(): Spread {
    const { microseconds } = this;
    const at = (share: number): number =>
      microseconds.count === 0 ? 0 : microseconds.percentile(share) / 1e3;
    return { count: microseconds.count, median: at(50), p99: at(99), max: at(100) };
  }
}
