import { distance } from "@goshawk/geometry";
import { BitGrid } from "@goshawk/jps";
import type { Cell } from "@goshawk/voxel-map";
import { RADIUS, type Forest } from "./forests.ts";

export const GRID_SIZE: Cell = [200, 200, 16];

const VOXEL = 0.1;
/** The grid is the middle of the forest, from the bottom of the altitude band, m. */
const CORNER: Cell = [15, 15, 0.5];
const GOAL_SPACING = 20;
const LEVEL = 5;

export interface ForestGrid {
  readonly grid: BitGrid;
  /** The free cell nearest the centre. */
  readonly start: Cell;
  /** The free ones of 40 cells spread around the edge. */
  readonly goals: readonly Cell[];
}

/** A cell is blocked if the vehicle's ball at its centre would touch the world. */
export function gridOf({ world }: Forest): ForestGrid {
  const [side, , layers] = GRID_SIZE;
  const grid = new BitGrid(GRID_SIZE);
  const metres = (cell: number, axis: number): number => CORNER[axis] + (cell + 0.5) * VOXEL;
  const centre: Cell = [side / 2, side / 2, LEVEL];
  let start: Cell = [0, 0, LEVEL];
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      for (let z = 0; z < layers; z++) {
        if (world.distance([metres(x, 0), metres(y, 1), metres(z, 2)], RADIUS) < RADIUS)
          grid.setBlocked(x, y, z);
      }
      if (!grid.isBlocked(x, y, LEVEL) && distance([x, y, LEVEL], centre) < distance(start, centre))
        start = [x, y, LEVEL];
    }
  }
  const along = Array.from({ length: side / GOAL_SPACING }, (_, n) => (n + 0.5) * GOAL_SPACING);
  const edge = along.flatMap((n): Cell[] => [
    [n, 0, LEVEL],
    [n, side - 1, LEVEL],
    [0, n, LEVEL],
    [side - 1, n, LEVEL],
  ]);
  return { grid, start, goals: edge.filter((cell) => !grid.isBlocked(...cell)) };
}

/** 1 for each blocked cell, x fastest. */
export function cellsOf(grid: BitGrid): Uint8Array {
  const [sizeX, sizeY, sizeZ] = grid.size;
  return new Uint8Array(sizeX * sizeY * sizeZ).map((_, cell) =>
    Number(grid.isBlocked(cell % sizeX, Math.floor(cell / sizeX) % sizeY, Math.floor(cell / sizeX / sizeY))),
  );
}
