/** One unknown: a first guess, how far off that may be, and how far it may wander in a second. */
export interface Unknown {
  readonly guess: number;
  readonly spread: number;
  readonly drift: number;
  readonly bounds: readonly [low: number, high: number];
}

/** Recursive least squares for unknowns that wander, each held within its bounds. */
export class KalmanFilter {
  readonly values: Float64Array;
  private readonly covariance: Float64Array;
  private readonly gain: Float64Array;

  constructor(private readonly unknowns: readonly Unknown[]) {
    const size = unknowns.length;
    this.values = Float64Array.from(unknowns, ({ guess }) => guess);
    this.gain = new Float64Array(size);
    this.covariance = new Float64Array(size * size);
    unknowns.forEach(({ spread }, i) => (this.covariance[i * size + i] = spread ** 2));
  }

  /** Doubt grows back only to that of the first guess, so a long hover makes the next step no bolder. */
  wait(seconds: number): void {
    const { covariance, unknowns } = this;
    unknowns.forEach(({ spread, drift }, i) => {
      const at = i * unknowns.length + i;
      covariance[at] = Math.min(covariance[at] + drift ** 2 * seconds, Math.max(covariance[at], spread ** 2));
    });
  }

  /** Takes in one measurement of `weights` · values. */
  observe(weights: readonly number[], measured: number, variance: number): void {
    const { values, covariance, gain, unknowns } = this;
    const size = values.length;
    let surprise = measured;
    let total = variance;
    for (let i = 0; i < size; i++) {
      gain[i] = 0;
      for (let j = 0; j < size; j++) gain[i] += covariance[i * size + j] * weights[j];
      surprise -= weights[i] * values[i];
      total += weights[i] * gain[i];
    }
    for (let i = 0; i < size; i++) {
      const [low, high] = unknowns[i].bounds;
      values[i] = Math.min(Math.max(values[i] + (gain[i] * surprise) / total, low), high);
      for (let j = 0; j < size; j++) covariance[i * size + j] -= (gain[i] * gain[j]) / total;
    }
  }
}
