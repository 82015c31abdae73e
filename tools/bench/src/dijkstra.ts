import type { BitGrid } from "@goshawk/jps";
import type { Cell } from "@goshawk/voxel-map";

const STEPS = [-1, 0, 1];
const MOVES = STEPS.flatMap((z) => STEPS.flatMap((y) => STEPS.map((x): Cell => [x, y, z])));
const LENGTHS = MOVES.map((move) => Math.hypot(...move));
/** For each move, a bit for each neighbour that it needs free: its whole block, so that no corner is cut. */
const BLOCKS = MOVES.map((move) =>
  MOVES.reduce(
    (bits, part, n) =>
      part.every((step, axis) => step === 0 || step === move[axis]) ? bits | (1 << n) : bits,
    0,
  ),
);

/**
 * The length of the shortest path from `start` to each goal, or Infinity.
 * No move is shorter than 1, so the cells whose costs have the same whole part can be settled in any order.
 */
export function shortestLengths(grid: BitGrid, start: Cell, goals: readonly Cell[]): number[] {
  const [sizeX, sizeY, sizeZ] = grid.size;
  const indexOf = ([x, y, z]: Cell): number => x + sizeX * (y + sizeY * z);
  const offsets = MOVES.map(indexOf);
  const costs = new Float64Array(sizeX * sizeY * sizeZ).fill(Infinity);
  const isSettled = new Uint8Array(costs.length);
  const buckets: (number[] | undefined)[] = [[indexOf(start)]];
  costs[indexOf(start)] = 0;
  for (const bucket of buckets) {
    for (const cell of bucket ?? []) {
      if (isSettled[cell]++ > 0) continue;
      const blocked = blockedAround(
        grid,
        cell % sizeX,
        Math.floor(cell / sizeX) % sizeY,
        Math.floor(cell / sizeX / sizeY),
      );
      for (let n = 0; n < MOVES.length; n++) {
        const cost = costs[cell] + LENGTHS[n];
        if ((blocked & BLOCKS[n]) !== 0 || cost >= costs[cell + offsets[n]]) continue;
        costs[cell + offsets[n]] = cost;
        (buckets[Math.floor(cost)] ??= []).push(cell + offsets[n]);
      }
    }
  }
  return goals.map((goal) => costs[indexOf(goal)]);
}

function blockedAround(grid: BitGrid, x: number, y: number, z: number): number {
  let bits = 0;
  for (let n = 0; n < MOVES.length; n++) {
    if (grid.isBlocked(x + MOVES[n][0], y + MOVES[n][1], z + MOVES[n][2])) bits |= 1 << n;
  }
  return bits;
}
