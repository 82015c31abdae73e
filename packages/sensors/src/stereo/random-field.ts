import type { Random } from "../random.ts";

/**
 * A standard normal value for each pixel, correlated over about `spacing` pixels and from frame to frame.
 * Values on a lattice are blended with weights whose squares sum to one, so the variance is the same everywhere.
 */
export class RandomField {
  private readonly columns: number;
  private readonly lattice: Float32Array;
  private readonly line: Float32Array;
  /** The weight of a knot at each distance from it. */
  private readonly weights: Float32Array;
  private readonly values: Float32Array;

  constructor(
    width: number,
    height: number,
    private readonly spacing: number,
    private readonly random: Random,
  ) {
    this.columns = Math.ceil(width / spacing) + 1;
    const knots = this.columns * (Math.ceil(height / spacing) + 1);
    this.lattice = Float32Array.from({ length: knots }, () => random.normal());
    this.line = new Float32Array(this.columns);
    this.weights = Float32Array.from(
      { length: spacing + 1 },
      (_, d) => (spacing - d) / Math.hypot(d, spacing - d),
    );
    this.values = new Float32Array((this.columns - 1) * spacing);
  }

  /** Moves on to a frame that has this correlation with the last. */
  advance(correlation: number): void {
    const { lattice, random } = this;
    const fresh = Math.sqrt(1 - correlation ** 2);
    for (let at = 0; at < lattice.length; at++)
      lattice[at] = correlation * lattice[at] + fresh * random.normal();
  }

  /** Valid until the next call. */
  row(v: number): Float32Array {
    const { columns, lattice, line, spacing, values, weights } = this;
    const above = Math.floor(v / spacing) * columns;
    const upper = weights[v % spacing];
    const lower = weights[spacing - (v % spacing)];
    for (let i = 0; i < columns; i++)
      line[i] = upper * lattice[above + i] + lower * lattice[above + columns + i];
    for (let i = 0, u = 0; i < columns - 1; i++) {
      const left = line[i];
      const right = line[i + 1];
      for (let d = 0; d < spacing; d++) values[u++] = weights[d] * left + weights[spacing - d] * right;
    }
    return values;
  }
}
