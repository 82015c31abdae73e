import { block, column, type Layout, type Uniform } from "./parts.ts";

const HEIGHT = 3.5;
const THICKNESS = 0.3;
const LIP = 1;

/** A pocket that opens towards the start and lies across the straight way, then a few columns. */
export function bugtrap(uniform: Uniform): Layout {
  const back = uniform(2, 5);
  const mouth = back - uniform(4, 6);
  const sides = [-uniform(3, 4.5), uniform(3, 4.5)];
  const walls = sides.flatMap((y) => [
    block([mouth, y - THICKNESS / 2, 0], [back + THICKNESS, y + THICKNESS / 2, HEIGHT]),
    block([mouth, y, 0], [mouth + THICKNESS, y - Math.sign(y) * LIP, HEIGHT]),
  ]);
  walls.push(block([back, sides[0], 0], [back + THICKNESS, sides[1], HEIGHT]));
  const columns = [14, 20, 26, 32].map((x, index) => ({
    name: `column_${index}`,
    shapes: [column(x + uniform(-1, 1), uniform(-6, 6), uniform(0.3, 0.7), HEIGHT)],
  }));
  return { models: [{ name: "trap", shapes: walls }, ...columns], start: [-10, 0, 1], goal: [40, 0, 1] };
}
