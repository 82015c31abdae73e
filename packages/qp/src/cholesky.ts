/** A pivot below this share of its diagonal entry is rounding noise. */
const SINGULAR = 1e-14;

/** Writes L⁻¹ for H = LLᵀ, both n × n and row-major. Reads only the lower triangle of H. */
export function invertCholeskyFactor(hessian: Float64Array, n: number, inverse: Float64Array): void {
  inverse.fill(0);
  for (let row = 0; row < n; row++) {
    const at = row * n;
    let pivot = hessian[at + row];
    // L keeps the leading zeros of each row of H, which spares most of the work on a banded matrix.
    let first = 0;
    while (first < row && hessian[at + first] === 0) first++;
    for (let above = first; above < row; above++) {
      const from = above * n;
      let factor = 0;
      for (let k = first; k <= above; k++) factor += inverse[from + k] * hessian[at + k];
      if (factor === 0) continue;
      pivot -= factor * factor;
      for (let k = 0; k <= above; k++) inverse[at + k] -= factor * inverse[from + k];
    }
    if (!(pivot > 0 && pivot > SINGULAR * hessian[at + row])) {
      throw new RangeError(`The Hessian is not positive definite: pivot ${row} is ${pivot}.`);
    }
    inverse[at + row] = 1;
    const scale = 1 / Math.sqrt(pivot);
    for (let k = 0; k <= row; k++) inverse[at + k] *= scale;
  }
}
