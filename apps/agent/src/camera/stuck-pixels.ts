import { forEachAround, regionsFrom, type Grid } from "./range-image.ts";

/** Ranges within this share of each other may be of one object. */
const ALIKE = 0.1;
/** How far round an island its surroundings reach, in cells. */
const MOAT = 4;
/** The largest island among returns that flicker, and among those of a sensor without noise, where all stands still. */
const LARGEST = { flickering: 64, frozen: 4 };

/**
 * Cells that give the very same range in every frame, in a small island that is wholly before or behind its surroundings.
 * An obstacle is held up by something, and the noise moves its returns.
 */
export function findStuckCells(grid: Grid, frames: readonly Float32Array[]): number[] {
  const [first] = frames;
  const isConstant = new Uint8Array(first.length);
  const constant: number[] = [];
  let returns = 0;
  first.forEach((range, cell) => {
    if (range > 0) returns++;
    if (!frames.every((frame) => frame[cell] === range)) return;
    isConstant[cell] = 1;
    constant.push(cell);
  });
  const isFrozen = constant.length > returns / 2;
  // One cell of a cloud is already as wide as the largest island of an image.
  const largest = grid.wraps ? 1 : LARGEST[isFrozen ? "frozen" : "flickering"];
  const isAlike = (cell: number, other: number): boolean =>
    Math.abs(first[other] - first[cell]) < ALIKE * first[cell];
  // Where the ground nears the horizon each pixel is unlike the next too, but lies between a nearer and a farther one.
  const isAlone = (island: readonly number[]): boolean => {
    const around: number[] = [];
    for (const cell of island) forEachAround(grid, cell, MOAT, (other) => around.push(other));
    const others = around
      .filter((cell) => !island.includes(cell))
      .map((cell) => first[cell] / first[island[0]]);
    const isBefore = !others.some((ratio) => ratio < 1 + ALIKE);
    // Without noise, the tip of something at the edge of the view, or a glimpse through a gap, is just as steady.
    if (isFrozen) return isBefore && around.length === island.length * (2 * MOAT + 1) ** 2;
    return isBefore || others.every((ratio) => ratio < 1 - ALIKE);
  };
  return regionsFrom(grid, constant, (cell, next) => isConstant[next] === 1 && isAlike(cell, next))
    .filter((island) => island.length <= largest && isAlone(island))
    .flat();
}
