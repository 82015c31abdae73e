/** The smallest t > 0 at which c₀ + c₁t + c₂t² + c₃t³ is zero, or Infinity if there is none. */
export function smallestPositiveRoot(c0: number, c1: number, c2: number, c3: number): number {
  if (c0 === 0) return c1 === 0 && c2 === 0 && c3 === 0 ? Infinity : smallestPositiveRoot(c1, c2, c3, 0);
  if (c3 === 0) return quadraticRootAfter(0, c0, c1, c2);
  // The cubic is monotone between its turning points, so the first such stretch that changes sign holds the root.
  const beyondAllRoots = 1 + Math.max(Math.abs(c0), Math.abs(c1), Math.abs(c2)) / Math.abs(c3);
  for (let low = 0; low < beyondAllRoots;) {
    const high = Math.min(quadraticRootAfter(low, c1, 2 * c2, 3 * c3), beyondAllRoots);
    if ((c0 + high * (c1 + high * (c2 + high * c3))) * c0 <= 0) return refineRoot(c0, c1, c2, c3, low, high);
    low = high;
  }
  return Infinity;
}

function quadraticRootAfter(after: number, c0: number, c1: number, c2: number): number {
  // This form loses no digits to cancellation, and covers c₂ = 0.
  const pivot = -(c1 + (c1 < 0 ? -1 : 1) * Math.sqrt(c1 * c1 - 4 * c2 * c0)) / 2;
  const first = pivot / c2;
  const second = c0 / pivot;
  return Math.min(first > after ? first : Infinity, second > after ? second : Infinity);
}

/** Newton's method, bisecting whenever it would leave the bracket. */
function refineRoot(c0: number, c1: number, c2: number, c3: number, low: number, high: number): number {
  let t = (low + high) / 2;
  for (let iteration = 0; iteration < 200; iteration++) {
    const value = c0 + t * (c1 + t * (c2 + t * c3));
    if (value * c0 > 0) low = t;
    else high = t;
    const newton = t - value / (c1 + t * (2 * c2 + t * 3 * c3));
    if (Math.abs(newton - t) <= 1e-14 * t || high - low <= 1e-14 * t) break;
    t = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return t;
}
