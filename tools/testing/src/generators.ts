import fc from "fast-check";

/** Evenly spread over [min, max]; `fc.double` spends nearly all its cases next to zero. */
export function real(min: number, max: number): fc.Arbitrary<number> {
  const steps = 1_000_000;
  return fc.integer({ min: 0, max: steps }).map((step) => min + ((max - min) * step) / steps);
}

export function vector(min: number, max: number): fc.Arbitrary<readonly [number, number, number]> {
  return fc.tuple(real(min, max), real(min, max), real(min, max));
}

/** Uniform numbers in [0, 1), for inputs too large to generate and shrink element by element. */
export function seededRandom(seed: number): () => number {
  let counter = seed | 0;
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let mixed = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}
