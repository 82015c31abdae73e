import type { Cell, VoxelMap } from "@goshawk/voxel-map";
import { offsetFromShape } from "./shape-geometry.ts";

export type VoxelKind = "not free" | "occupied" | "unknown";

/** Exact distances from a point to the shapes of the map's voxels. */
export class VoxelDistance {
  /** The voxel that the last query found, if it found one. */
  readonly cell: Int32Array = new Int32Array(3);
  /** The point (0–2) and the least squared distance so far (3), in voxels; the square of the stretch (4). */
  private readonly query: Float64Array = new Float64Array(5);
  private readonly offset: Float64Array = new Float64Array(4);
  private free: Int32Array = new Int32Array(0);
  private occupied: Int32Array = new Int32Array(0);

  constructor(private readonly map: VoxelMap) {}

  /** Returns `reach` if no voxel of the kind is nearer. Heights count `stretch` times, which must be at least one. */
  to(kind: VoxelKind, point: ArrayLike<number>, reach: number, stretch: number = 1): number {
    const { query, map } = this;
    const cells = reach / map.voxel;
    for (let axis = 0; axis < 3; axis++) query[axis] = point[axis] / map.voxel;
    query[3] = cells * cells;
    query[4] = stretch * stretch;
    const j = Math.floor(query[1] - cells) | 0;
    const k = Math.floor(query[2] - cells) | 0;
    const side = (Math.ceil(2 * cells) + 1) | 0;
    if (this.free.length < side * side) {
      this.free = new Int32Array(side * side);
      this.occupied = new Int32Array(side * side);
    }
    for (let i = Math.floor(query[0] - cells) | 0, left = side; left > 0; i += 32, left -= 32) {
      this.searchStack(kind, [i, j, k], side, left < 32 ? ~(-1 << left) : -1);
    }
    return query[3] < cells * cells ? Math.sqrt(query[3]) * map.voxel : reach;
  }

  /** Looks at the cells `within` a mask of side × side words. */
  private searchStack(kind: VoxelKind, corner: Cell, side: number, within: number): void {
    const { map, free, occupied } = this;
    const words = kind === "occupied" ? occupied : free;
    const invert = kind === "occupied" ? 0 : -1;
    if (kind !== "occupied") map.readStack("free", corner, side, side, free);
    if (kind !== "not free") map.readStack("occupied", corner, side, side, occupied);
    if (kind === "unknown") for (let at = 0; at < side * side; at++) free[at] |= occupied[at];
    for (let m = 0, at = 0; m < side; m++) {
      for (let n = 0; n < side; n++, at++) {
        const bits = (words[at] ^ invert) & within;
        if (bits !== 0) this.searchWord(bits, corner[0], corner[1] + n, corner[2] + m);
      }
    }
  }

  /** Works outward from the point on each side, for as long as a whole cube could be nearer. */
  private searchWord(bits: number, i: number, j: number, k: number): void {
    const { query } = this;
    const offRow = query[4] * squaredGap(query[2], k) + squaredGap(query[1], j);
    if (offRow >= query[3]) return;
    const own = Math.ceil(query[0]) - i;
    let beyond = own <= 0 ? bits : own < 32 ? bits & (-1 << own) : 0;
    let before = bits ^ beyond;
    while (before !== 0 && this.consider(offRow, i + 31 - Math.clz32(before), j, k))
      before ^= 1 << (31 - Math.clz32(before));
    while (beyond !== 0 && this.consider(offRow, i + 31 - Math.clz32(beyond & -beyond), j, k))
      beyond &= beyond - 1;
  }

  /** Returns whether the voxel's cube is nearer than all so far. */
  private consider(offRow: number, i: number, j: number, k: number): boolean {
    const { query, cell, offset } = this;
    if (offRow + squaredGap(query[0], i) >= query[3]) return false;
    offsetFromShape(
      this.map.shapeOf(i, j, k),
      query[0] - i - 0.5,
      query[1] - j - 0.5,
      query[2] - k - 0.5,
      offset,
    );
    const squared = offset[3] + (query[4] - 1) * offset[2] * offset[2];
    if (squared >= query[3]) return true;
    query[3] = squared;
    cell[0] = i;
    cell[1] = j;
    cell[2] = k;
    return true;
  }
}

function squaredGap(coordinate: number, cell: number): number {
  const gap = Math.abs(coordinate - cell - 0.5) - 0.5;
  return gap > 0 ? gap * gap : 0;
}
