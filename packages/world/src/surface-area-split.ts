/** Boxes of a long range that stand for it. */
const SAMPLES = 32;

const low = new Float64Array(3);
const high = new Float64Array(3);
/** The cost of the samples up to each one. */
const leading = new Float64Array(SAMPLES);

/**
 * The plane that splits a range of boxes so that a ray is expected to meet fewest of them: the surface-area heuristic.
 */
export function surfaceAreaSplit(
  boxes: Float64Array,
  order: Uint32Array,
  start: number,
  end: number,
): { axis: number; pivot: number } {
  const stride = Math.ceil((end - start) / SAMPLES);
  const sample = Array.from(
    { length: Math.ceil((end - start) / stride) },
    (_, n) => 6 * order[start + n * stride],
  );
  const best = { axis: 0, pivot: 0, cost: Infinity };
  for (let axis = 0; axis < 3; axis++) {
    const centre = (at: number): number => boxes[at + axis] + boxes[at + 3 + axis];
    sample.sort((one, other) => centre(one) - centre(other));
    sample.forEach((at, n) => (leading[n] = (n + 1) * grow(boxes, at, n === 0)));
    for (let n = sample.length - 1; n > 0; n--) {
      const cost = leading[n - 1] + (sample.length - n) * grow(boxes, sample[n], n === sample.length - 1);
      if (cost < best.cost && centre(sample[n]) > centre(sample[n - 1]))
        Object.assign(best, { axis, pivot: centre(sample[n]), cost });
    }
  }
  return best;
}

/** Adds a box to the running bounds, and returns half their surface. */
function grow(boxes: Float64Array, at: number, isFirst: boolean): number {
  for (let axis = 0; axis < 3; axis++) {
    low[axis] = Math.min(isFirst ? Infinity : low[axis], boxes[at + axis]);
    high[axis] = Math.max(isFirst ? -Infinity : high[axis], boxes[at + 3 + axis]);
  }
  const [x, y, z] = [high[0] - low[0], high[1] - low[1], high[2] - low[2]];
  return x * y + y * z + z * x;
}
