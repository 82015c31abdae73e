/** A normal is taken to lie in the span of the active ones once the sine of its angle to them is below this. */
const DEPENDENT = 1e-10;

/**
 * Goldfarb and Idnani's factors of the active normals N: JJᵀ = H⁻¹ and JᵀN = [R; 0], with R upper
 * triangular. Both are stored by columns.
 */
export class Factorisation {
  /** The number of active normals. */
  size = 0;
  /** After `project`: how x moves per unit of the candidate's multiplier. */
  readonly primal: Float64Array;
  /** After `project`: how each active multiplier falls per unit of the candidate's. */
  readonly dual: Float64Array;
  /** After `project`: how the candidate's violation falls per unit of its multiplier; 0 if it is dependent. */
  curvature = 0;

  private readonly n: number;
  private readonly j: Float64Array;
  private readonly r: Float64Array;
  /** Jᵀ times the candidate normal. */
  private readonly d: Float64Array;

  constructor(n: number) {
    this.n = n;
    this.j = new Float64Array(n * n);
    this.r = new Float64Array(n * n);
    this.d = new Float64Array(n);
    this.primal = new Float64Array(n);
    this.dual = new Float64Array(n);
  }

  /** Starts from an empty active set, for which J = L⁻ᵀ. */
  reset(inverseFactor: Float64Array): void {
    this.j.set(inverseFactor);
    this.size = 0;
  }

  /** Finds the step directions for a candidate normal. */
  project(normal: Float64Array): void {
    const { n, j, d, size, primal } = this;
    this.transform(normal);
    let active = 0;
    let free = 0;
    for (let column = 0; column < size; column++) active += d[column] * d[column];
    for (let i = 0; i < n; i++) primal[i] = 0;
    for (let column = size, at = size * n; column < n; column++, at += n) {
      const weight = d[column];
      if (weight === 0) continue;
      free += weight * weight;
      for (let i = 0; i < n; i++) primal[i] += weight * j[at + i];
    }
    this.curvature = free > DEPENDENT * DEPENDENT * active ? free : 0;
    this.backSubstitute();
  }

  /** Makes the last projected normal active, by one Householder reflection of J's free columns. */
  add(): void {
    const { n, j, r, d, size, primal } = this;
    const first = size * n;
    const diagonal = d[size] > 0 ? -Math.sqrt(this.curvature) : Math.sqrt(this.curvature);
    for (let i = 0; i < size; i++) r[first + i] = d[i];
    r[first + size] = diagonal;
    d[size] -= diagonal;
    const scale = 1 / (diagonal * d[size]);
    for (let i = 0; i < n; i++) primal[i] = (primal[i] - diagonal * j[first + i]) * scale;
    for (let column = size, at = first; column < n; column++, at += n) {
      const weight = d[column];
      if (weight === 0) continue;
      for (let i = 0; i < n; i++) j[at + i] += weight * primal[i];
    }
    this.size++;
  }

  /** Removes an active normal; Givens rotations make R triangular again. */
  drop(index: number): void {
    const { n, r } = this;
    const size = --this.size;
    for (let column = index; column < size; column++) {
      for (let i = 0; i <= column + 1; i++) r[column * n + i] = r[(column + 1) * n + i];
    }
    for (let column = index; column < size; column++) this.rotateOutSubdiagonal(column);
  }

  /** d = Jᵀ · normal. The normals of large problems are mostly zeros, which are skipped. */
  private transform(normal: Float64Array): void {
    const { n, j, d } = this;
    for (let column = 0; column < n; column++) d[column] = 0;
    for (let i = 0; i < n; i++) {
      const weight = normal[i];
      if (weight === 0) continue;
      for (let column = 0, at = i; column < n; column++, at += n) d[column] += weight * j[at];
    }
  }

  private rotateOutSubdiagonal(column: number): void {
    const { n, j, r, size } = this;
    const corner = column * n + column;
    const length = Math.sqrt(r[corner] * r[corner] + r[corner + 1] * r[corner + 1]);
    const cos = r[corner] / length;
    const sin = r[corner + 1] / length;
    for (let at = corner; at < size * n; at += n) {
      const upper = r[at];
      r[at] = cos * upper + sin * r[at + 1];
      r[at + 1] = cos * r[at + 1] - sin * upper;
    }
    for (let at = column * n, end = at + n; at < end; at++) {
      const left = j[at];
      j[at] = cos * left + sin * j[at + n];
      j[at + n] = cos * j[at + n] - sin * left;
    }
  }

  private backSubstitute(): void {
    const { n, r, d, size, dual } = this;
    for (let i = 0; i < size; i++) dual[i] = d[i];
    for (let column = size - 1; column >= 0; column--) {
      const at = column * n;
      const value = (dual[column] /= r[at + column]);
      for (let i = 0; i < column; i++) dual[i] -= value * r[at + i];
    }
  }
}
