// Costs are multiples of 2⁻³², so sums are exact and paths with the same steps tie exactly.
const QUANTUM = 2 ** -32;
const ROOT_2 = Math.round(Math.SQRT2 / QUANTUM) * QUANTUM;
const ROOT_3 = Math.round(Math.sqrt(3) / QUANTUM) * QUANTUM;

/** The cost of the best path over (x, y, z) in empty space. One quantum per layer makes level paths win ties. */
export function octile(x: number, y: number, z: number): number {
  const a = Math.abs(x);
  const b = Math.abs(y);
  const c = Math.abs(z);
  const most = Math.max(a, b, c);
  const least = Math.min(a, b, c);
  const middle = a + b + c - most - least;
  return most - middle + (middle - least) * ROOT_2 + least * ROOT_3 + c * QUANTUM;
}
