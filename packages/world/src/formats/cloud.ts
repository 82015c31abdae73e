import { MAX_COORDINATE } from "../limits.ts";
import type { ShapeOf } from "../shapes.ts";
import { failAt } from "./text.ts";
import { VoxelSet } from "./voxel-set.ts";

/** In cells. Points that were meant to lie on a boundary all go one way, however they were rounded. */
const BOUNDARY_SLACK = 1e-3;
const MAX_CELLS_ACROSS = 2 ** 30;

/** Fills each cell that holds a point. Points that are not finite mark a failed measurement, and are counted. */
export function voxelise(
  points: Float64Array,
  resolution: number,
  file: string,
): { voxels: ShapeOf<"voxels">; invalid: number } {
  const fail = failAt(file);
  const low = [Infinity, Infinity, Infinity];
  const invalid = forEachValid(points, (at) => {
    for (let axis = 0; axis < 3; axis++) low[axis] = Math.min(low[axis], points[at + axis]);
  });
  if (3 * invalid === points.length)
    fail(invalid === 0 ? "holds no points" : "holds only NaN or infinite points");
  // With the lowest point in the middle of a cell, a cloud that was saved from a grid lands on that grid.
  const [x, y, z] = low.map((value) => Math.round(value * 1e4) / 1e4 - resolution / 2);
  const cells = new VoxelSet(fail);
  forEachValid(points, (at) => {
    const cell = (value: number, origin: number): number => {
      const index = Math.floor((value - origin) / resolution + BOUNDARY_SLACK);
      if (index < MAX_CELLS_ACROSS && Math.abs(value) <= MAX_COORDINATE) return index;
      return fail(
        `point ${at / 3 + 1} has the coordinate ${value}, too far from the origin or the other points`,
      );
    };
    cells.add(cell(points[at], x), cell(points[at + 1], y), cell(points[at + 2], z), 1);
  });
  return { voxels: { kind: "voxels", origin: [x, y, z], resolution, boxes: cells.merge() }, invalid };
}

/** Returns how many points were passed over. */
function forEachValid(points: Float64Array, visit: (at: number) => void): number {
  let invalid = 0;
  for (let at = 0; at < points.length; at += 3) {
    // Zero times a number is zero only if the number is finite.
    if (0 * points[at] + 0 * points[at + 1] + 0 * points[at + 2] === 0) visit(at);
    else invalid++;
  }
  return invalid;
}
