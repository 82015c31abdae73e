/** A source of constraints a·x ≥ b. The solver asks for one at a time, so they need not be stored. */
export interface Constraints {
  /**
   * Writes into `normal`, which arrives zeroed, the a of one violated constraint (ideally the worst) and
   * returns b − a·x > 0. Returns 0 if none is violated beyond the source's own tolerance.
   */
  findViolated(x: Float64Array, normal: Float64Array): number;
}

interface Row {
  readonly coefficients: Float64Array;
  readonly length: number;
  readonly lower: number;
  readonly upper: number;
}

/** Stored rows lower ≤ a·x ≤ upper. Equal bounds make an equality, an infinite one a one-sided row. */
export class DenseConstraints implements Constraints {
  private readonly rows: Row[] = [];
  private readonly tolerance: number;

  /** A row counts as met while x is within `tolerance` of the points that meet it. */
  constructor(tolerance = 1e-9) {
    if (!(tolerance > 0)) throw new RangeError(`The tolerance must be positive, not ${tolerance}.`);
    this.tolerance = tolerance;
  }

  add(row: ArrayLike<number>, lower: number, upper = Infinity): this {
    const coefficients = Float64Array.from(row);
    const length = Math.hypot(...coefficients);
    if (!Number.isFinite(length)) throw new RangeError(`Row ${this.rows.length} is not finite.`);
    if (!(lower < Infinity && upper > -Infinity)) {
      throw new RangeError(`Row ${this.rows.length} cannot have the bounds ${lower} and ${upper}.`);
    }
    this.rows.push({ coefficients, length: length || 1, lower, upper });
    return this;
  }

  findViolated(x: Float64Array, normal: Float64Array): number {
    let worst: Row | undefined;
    let worstDistance = this.tolerance;
    let sign = 0;
    for (const row of this.rows) {
      const { coefficients } = row;
      if (coefficients.length !== x.length) {
        throw new RangeError(`A row has ${coefficients.length} coefficients for ${x.length} variables.`);
      }
      let value = 0;
      for (let i = 0; i < x.length; i++) value += coefficients[i] * x[i];
      const below = row.lower - value;
      const above = value - row.upper;
      const distance = (below > above ? below : above) / row.length;
      if (distance <= worstDistance) continue;
      worst = row;
      worstDistance = distance;
      sign = below > above ? 1 : -1;
    }
    if (worst === undefined) return 0;
    for (let i = 0; i < x.length; i++) normal[i] = sign * worst.coefficients[i];
    return worstDistance * worst.length;
  }
}
