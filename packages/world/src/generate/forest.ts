import { column, type Layout, type Uniform } from "./parts.ts";

const CLEARING = 2;
/** The paper's forests have 250 trees on a square of 46 m. */
const TREES_PER_SQUARE_METRE = 250 / 46 ** 2;

/** A square of side `size`, to be crossed from corner to corner. */
export function forest(uniform: Uniform, size: number): Layout {
  const trees = Math.round(TREES_PER_SQUARE_METRE * (size - 2 * CLEARING) ** 2);
  const coordinate = (): number => uniform(CLEARING, size - CLEARING);
  const models = Array.from({ length: trees }, (_, index) => ({
    name: `tree_${index}`,
    shapes: [column(coordinate(), coordinate(), uniform(0.25, 1), uniform(2, 5))],
  }));
  return { models, start: [0, 0, 1], goal: [size, size, 1] };
}
