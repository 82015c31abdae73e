import type { VoxelMap } from "@goshawk/voxel-map";

export type VoxelKind = "not free" | "occupied" | "unknown";

/** Exact distances from a point to the map's voxels, taken as cubes. */
export class VoxelDistance {
  /** The voxel that the last query found, if it found one. */
  readonly cell: Int32Array = new Int32Array(3);

  constructor(private readonly map: VoxelMap) {}

  /** Returns `reach` if no voxel of the kind is nearer. */
  to(kind: VoxelKind, point: ArrayLike<number>, reach: number): number {
    const { voxel } = this.map;
    const x = point[0] / voxel;
    const y = point[1] / voxel;
    const z = point[2] / voxel;
    const cells = reach / voxel;
    let best = cells * cells;
    for (let k = Math.floor(z - cells) | 0; k < z + cells; k++) {
      const offLayer = squaredGap(z, k);
      for (let j = Math.floor(y - cells) | 0; j < y + cells; j++) {
        const offRow = offLayer + squaredGap(y, j);
        if (offRow >= best) continue;
        const half = Math.sqrt(best - offRow);
        const last = Math.floor(x + half) | 0;
        for (let first = Math.floor(x - half) | 0; first <= last; first += 32) {
          let bits = this.bits(kind, first, j, k) & (last - first < 31 ? ~(-2 << (last - first)) : -1);
          for (; bits !== 0; bits &= bits - 1) {
            const i = first + 31 - Math.clz32(bits & -bits);
            const squared = offRow + squaredGap(x, i);
            if (squared >= best) continue;
            best = squared;
            this.cell[0] = i;
            this.cell[1] = j;
            this.cell[2] = k;
          }
        }
      }
    }
    return best < cells * cells ? Math.sqrt(best) * voxel : reach;
  }

  private bits(kind: VoxelKind, i: number, j: number, k: number): number {
    if (kind === "occupied") return this.map.occupiedBits(i, j, k);
    const notFree = ~this.map.freeBits(i, j, k);
    return kind === "unknown" ? notFree & ~this.map.occupiedBits(i, j, k) : notFree;
  }
}

function squaredGap(coordinate: number, cell: number): number {
  const gap = Math.abs(coordinate - cell - 0.5) - 0.5;
  return gap > 0 ? gap * gap : 0;
}
