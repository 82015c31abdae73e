import { shapeAround } from "./shape-geometry.ts";

/** i, j, k and a shape. */
export const CELL_FIELDS = 4;
/** Points that follow each other in a frame lie close together, so one box rules out this many. */
export const RUN_LENGTH = 16;

/** Points as the shapes that they are about to occupy. */
export interface PointCells {
  readonly cells: Int32Array;
  /** For each run of points, the least i, j and k, and then the greatest. */
  readonly boxes: Int32Array;
}

export function cellsOfPoints(points: Float64Array, voxel: number): PointCells {
  const count = points.length / 3;
  const cells = new Int32Array(CELL_FIELDS * count);
  const boxes = new Int32Array(6 * Math.ceil(count / RUN_LENGTH));
  for (let n = 0, box = -6; n < count; n++) {
    const x = points[3 * n] / voxel;
    const y = points[3 * n + 1] / voxel;
    const z = points[3 * n + 2] / voxel;
    const at = CELL_FIELDS * n;
    cells[at] = Math.floor(x);
    cells[at + 1] = Math.floor(y);
    cells[at + 2] = Math.floor(z);
    cells[at + 3] = shapeAround(x, y, z);
    const isFirst = n % RUN_LENGTH === 0;
    if (isFirst) box += 6;
    for (let axis = 0; axis < 3; axis++) {
      const cell = cells[at + axis];
      if (isFirst || cell < boxes[box + axis]) boxes[box + axis] = cell;
      if (isFirst || cell > boxes[box + 3 + axis]) boxes[box + 3 + axis] = cell;
    }
  }
  return { cells, boxes };
}
