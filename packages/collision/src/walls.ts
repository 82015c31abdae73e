import type { Vec3 } from "@goshawk/geometry";
import type { Surroundings } from "./surroundings.ts";

/** Hazards lie on the side normal · (x − through) ≤ −distance, where `through` is the chord's start. */
export interface Wall {
  readonly normal: Vec3;
  readonly distance: number;
}

/** A voxel may stand this far through a wall without getting one of its own, in voxels. */
export const WALL_TOLERANCE = 0.1;
const MAX_WALLS = 16;
/** A candidate is its centre, its offset to the chord, and that offset's squared length. */
const STRIDE = 7;

/** Finds a convex piece of free space around a chord. It works in voxels, from the chord's start. */
export class WallFinder {
  private candidates: Float64Array = new Float64Array(1024 * STRIDE);
  private free: Int32Array = new Int32Array(0);
  private end: number = 0;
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
    this.gatherSurface(start, extent);
    this.gatherClouds(start);
    const walls: Wall[] = [];
    while (this.end > 0 && walls.length < MAX_WALLS) walls.push(this.shutOutNearest());
    return walls;
  }

  /** Only voxels with a free neighbour matter: the rest are behind them. */
  private gatherSurface(start: readonly number[], extent: readonly number[]): void {
    const { map } = this.surroundings;
    const min = start.map(
      (value, axis) => Math.round(value + Math.min(this.query[axis], 0) - extent[axis]) | 0,
    );
    const max = start.map(
      (value, axis) => Math.round(value + Math.max(this.query[axis], 0) + extent[axis]) | 0,
    );
    const rows = max[1] - min[1] + 2;
    const layers = max[2] - min[2] + 2;
    if (this.free.length < rows * layers) this.free = new Int32Array(2 * rows * layers);
    const { free } = this;
    const [x, y, z] = start;
    // A stack starts one cell earlier on each axis, so that it holds the neighbours of its 30 middle cells.
    for (let i = min[0] - 1; i + 1 < max[0]; i += 30) {
      map.readStack("free", [i, min[1] - 1, min[2] - 1], rows, layers, free);
      const middle = ~(-2 << Math.min(max[0] - i - 1, 30)) & ~1;
      for (let k = min[2]; k < max[2]; k++) {
        for (let j = min[1], at = (k - min[2] + 1) * rows + 1; j < max[1]; j++, at++) {
          const beside =
            free[at - 1] |
            free[at + 1] |
            free[at - rows] |
            free[at + rows] |
            (free[at] << 1) |
            (free[at] >>> 1);
          for (let bits = ~free[at] & beside & middle; bits !== 0; bits &= bits - 1) {
            this.consider(i + 31.5 - Math.clz32(bits & -bits) - x, j + 0.5 - y, k + 0.5 - z);
          }
        }
      }
    }
  }

  /** A point counts as the voxel that it is about to occupy. */
  private gatherClouds(start: readonly number[]): void {
    const { voxel } = this.surroundings.map;
    for (const points of this.surroundings.unmappedPoints) {
      for (let i = 0; i < points.length; i += 3) {
        this.consider(
          Math.floor(points[i] / voxel) + 0.5 - start[0],
          Math.floor(points[i + 1] / voxel) + 0.5 - start[1],
          Math.floor(points[i + 2] / voxel) + 0.5 - start[2],
        );
      }
    }
  }

  private consider(x: number, y: number, z: number): void {
    const { query } = this;
    const along = x * query[3] + y * query[4] + z * query[5];
    const share = along < 0 ? 0 : along > 1 ? 1 : along;
    const dx = share * query[0] - x;
    const dy = share * query[1] - y;
    const dz = share * query[2] - z;
    if ((dx * dx + dy * dy) * query[6] + dz * dz * query[7] > 1) return;
    if (this.end === this.candidates.length) this.makeRoom();
    const { candidates, end } = this;
    candidates[end] = x;
    candidates[end + 1] = y;
    candidates[end + 2] = z;
    candidates[end + 3] = dx;
    candidates[end + 4] = dy;
    candidates[end + 5] = dz;
    candidates[end + 6] = dx * dx + dy * dy + dz * dz;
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
    const length = Math.sqrt(candidates[nearest + 6]);
    const nx = length === 0 ? 1 : candidates[nearest + 3] / length;
    const ny = length === 0 ? 0 : candidates[nearest + 4] / length;
    const nz = length === 0 ? 0 : candidates[nearest + 5] / length;
    const level = nx * candidates[nearest] + ny * candidates[nearest + 1] + nz * candidates[nearest + 2];
    let kept = 0;
    for (let at = 0; at < end; at += STRIDE) {
      if (nx * candidates[at] + ny * candidates[at + 1] + nz * candidates[at + 2] <= level + WALL_TOLERANCE)
        continue;
      for (let field = 0; field < STRIDE; field++) candidates[kept++] = candidates[at + field];
    }
    this.end = kept;
    const corner = (Math.abs(nx) + Math.abs(ny) + Math.abs(nz)) / 2;
    return { normal: [nx, ny, nz], distance: -(level + corner) * this.surroundings.map.voxel };
  }
}
