import type { Vec3 } from "@goshawk/geometry";
import type { Shape } from "@goshawk/voxel-map";
import { CELL_FIELDS, cellsOfPoints, RUN_LENGTH, type PointCells } from "./point-cells.ts";
import { extentAlong, offsetFromShape } from "./shape-geometry.ts";
import type { Surroundings } from "./surroundings.ts";

/** Hazards lie on the side normal · (x − through) ≤ −distance, where `through` is the chord's start. */
export interface Wall {
  readonly normal: Vec3;
  readonly distance: number;
}

/** A voxel may stand this far through a wall without getting one of its own, in voxels. */
export const WALL_TOLERANCE = 0.1;
const MAX_WALLS = 16;
/** A candidate is its voxel's centre, its shape's offset to the chord, that offset's squared length, and the shape. */
const STRIDE = 8;

/** Finds a convex piece of free space around a chord. It works in voxels, from the chord's start. */
export class WallFinder {
  private candidates: Float64Array = new Float64Array(1024 * STRIDE);
  private free: Int32Array = new Int32Array(0);
  private known: Int32Array = new Int32Array(0);
  private end: number = 0;
  private readonly pointCells: WeakMap<Float64Array, PointCells> = new WeakMap();
  private readonly offset: Float64Array = new Float64Array(4);
  /** The chord (0–2), the chord over its squared length (3–5), 1 ÷ reach² across (6) and vertically (7). */
  private readonly query: Float64Array = new Float64Array(8);

  constructor(private readonly surroundings: Surroundings) {}

  /** Planes, nearest first, that shut out every hazard within `reach` of the chord, and `height` above or below. */
  around(from: Vec3, to: Vec3, reach: number, height: number): Wall[] {
    const { query } = this;
    const { voxel } = this.surroundings.map;
    const start = from.map((value) => value / voxel);
    const extent = [reach, reach, height].map((metres) => metres / voxel + 0.5);
    for (let axis = 0; axis < 3; axis++) query[axis] = to[axis] / voxel - start[axis];
    const squaredLength = query[0] ** 2 + query[1] ** 2 + query[2] ** 2 || 1;
    for (let axis = 0; axis < 3; axis++) query[3 + axis] = query[axis] / squaredLength;
    query[6] = 1 / extent[0] ** 2;
    query[7] = 1 / extent[2] ** 2;
    this.end = 0;
    const min = start.map((value, axis) => Math.round(value + Math.min(query[axis], 0) - extent[axis]) | 0);
    const max = start.map((value, axis) => Math.round(value + Math.max(query[axis], 0) + extent[axis]) | 0);
    this.gatherSurface(start, min, max);
    for (const points of this.surroundings.unmappedPoints)
      this.gatherCloud(this.cellsOf(points), start, min, max);
    const walls: Wall[] = [];
    while (this.end > 0 && walls.length < MAX_WALLS) walls.push(this.shutOutNearest());
    return walls;
  }

  /** An unknown voxel matters only if it has a known neighbour: the rest are behind those. */
  private gatherSurface(start: readonly number[], min: readonly number[], max: readonly number[]): void {
    const { map } = this.surroundings;
    const rows = max[1] - min[1] + 2;
    const layers = max[2] - min[2] + 2;
    if (this.free.length < rows * layers)
      [this.free, this.known] = [0, 1].map(() => new Int32Array(2 * rows * layers));
    const { free, known } = this;
    const [x, y, z] = start;
    // A stack starts one cell earlier on each axis, so that it holds the neighbours of its 30 middle cells.
    for (let i = min[0] - 1; i + 1 < max[0]; i += 30) {
      map.readStack("free", [i, min[1] - 1, min[2] - 1], rows, layers, free);
      map.readStack("occupied", [i, min[1] - 1, min[2] - 1], rows, layers, known);
      for (let at = 0; at < rows * layers; at++) known[at] |= free[at];
      const middle = ~(-2 << Math.min(max[0] - i - 1, 30)) & ~1;
      for (let k = min[2]; k < max[2]; k++) {
        for (let j = min[1], at = (k - min[2] + 1) * rows + 1; j < max[1]; j++, at++) {
          const beside =
            known[at] |
            known[at - 1] |
            known[at + 1] |
            known[at - rows] |
            known[at + rows] |
            (known[at] << 1) |
            (known[at] >>> 1);
          for (let bits = ~free[at] & beside & middle; bits !== 0; bits &= bits - 1) {
            const cell = i + 31 - Math.clz32(bits & -bits);
            if (!this.isWithinReach(cell + 0.5 - x, j + 0.5 - y, k + 0.5 - z)) continue;
            this.keep(map.shapeOf(cell, j, k));
          }
        }
      }
    }
  }

  private cellsOf(points: Float64Array): PointCells {
    const cells = this.pointCells.get(points) ?? cellsOfPoints(points, this.surroundings.map.voxel);
    this.pointCells.set(points, cells);
    return cells;
  }

  /** A point counts as the shape that it is about to occupy. */
  private gatherCloud(
    { cells, boxes }: PointCells,
    start: readonly number[],
    min: readonly number[],
    max: readonly number[],
  ): void {
    const [x, y, z] = start;
    const run = CELL_FIELDS * RUN_LENGTH;
    for (let box = 0, first = 0; box < boxes.length; box += 6, first += run) {
      if (boxes[box] > max[0] || boxes[box + 1] > max[1] || boxes[box + 2] > max[2]) continue;
      if (boxes[box + 3] < min[0] - 1 || boxes[box + 4] < min[1] - 1 || boxes[box + 5] < min[2] - 1) continue;
      for (let at = first; at < first + run && at < cells.length; at += CELL_FIELDS) {
        if (this.isWithinReach(cells[at] + 0.5 - x, cells[at + 1] + 0.5 - y, cells[at + 2] + 0.5 - z))
          this.keep(cells[at + 3]);
      }
    }
  }

  /** If so, the voxel with this centre is written after the last candidate, for `keep`. */
  private isWithinReach(x: number, y: number, z: number): boolean {
    const { query } = this;
    const along = x * query[3] + y * query[4] + z * query[5];
    const share = along < 0 ? 0 : along > 1 ? 1 : along;
    const dx = share * query[0] - x;
    const dy = share * query[1] - y;
    const dz = share * query[2] - z;
    if ((dx * dx + dy * dy) * query[6] + dz * dz * query[7] > 1) return false;
    if (this.end === this.candidates.length) this.makeRoom();
    const { candidates, end } = this;
    candidates[end] = x;
    candidates[end + 1] = y;
    candidates[end + 2] = z;
    candidates[end + 3] = dx;
    candidates[end + 4] = dy;
    candidates[end + 5] = dz;
    return true;
  }

  private keep(shape: Shape): void {
    const { candidates, end, offset } = this;
    offsetFromShape(shape, candidates[end + 3], candidates[end + 4], candidates[end + 5], offset);
    // A chord that touches the shape still has a side of the voxel's centre.
    if (offset[3] > 0) for (let axis = 0; axis < 3; axis++) candidates[end + 3 + axis] = offset[axis];
    candidates[end + 6] = offset[3];
    candidates[end + 7] = shape;
    this.end += STRIDE;
  }

  private makeRoom(): void {
    const longer = new Float64Array(2 * this.candidates.length);
    longer.set(this.candidates);
    this.candidates = longer;
  }

  /** Puts a wall in front of the nearest candidate, and drops every candidate behind it. */
  private shutOutNearest(): Wall {
    const { candidates, end } = this;
    let nearest = 0;
    for (let at = STRIDE; at < end; at += STRIDE)
      if (candidates[at + 6] < candidates[nearest + 6]) nearest = at;
    const length = Math.hypot(candidates[nearest + 3], candidates[nearest + 4], candidates[nearest + 5]);
    const nx = length === 0 ? 1 : candidates[nearest + 3] / length;
    const ny = length === 0 ? 0 : candidates[nearest + 4] / length;
    const nz = length === 0 ? 0 : candidates[nearest + 5] / length;
    const level =
      nx * candidates[nearest] +
      ny * candidates[nearest + 1] +
      nz * candidates[nearest + 2] +
      extentAlong(candidates[nearest + 7], nx, ny, nz);
    const corner = (Math.abs(nx) + Math.abs(ny) + Math.abs(nz)) / 2;
    let kept = 0;
    for (let at = 0; at < end; at += STRIDE) {
      const room =
        level + WALL_TOLERANCE - (nx * candidates[at] + ny * candidates[at + 1] + nz * candidates[at + 2]);
      if (room >= corner || (room > -corner && room >= extentAlong(candidates[at + 7], nx, ny, nz))) continue;
      for (let field = 0; field < STRIDE; field++) candidates[kept++] = candidates[at + field];
    }
    this.end = kept;
    return { normal: [nx, ny, nz], distance: -level * this.surroundings.map.voxel };
  }
}
