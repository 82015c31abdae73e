import type { VoxelMap } from "@goshawk/voxel-map";

/** Every so many rows are counted, which is enough for something as wide as a floor. */
const ROW_STRIDE = 4;
/** A wall fills the layers this far above and below as well, and a slab does not, m. */
const THICKNESS = 0.3;
/** Before anything is seen, as if this much of a layer were seen free, m². So a table top is no ceiling. */
const PRIOR_AREA = 4;

/** Two rings of points, at 0.9 and 1.8 m. */
const AROUND: readonly (readonly [number, number])[] = Array.from({ length: 12 }, (_, n) => {
  const [radius, angle] = [n % 2 === 0 ? 0.9 : 1.8, (Math.PI * n) / 6];
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
});

/** For each layer of the sliding map, the chance that its unseen part is a floor or a ceiling, from how much of its seen part is. */
export class SlabPrior {
  private chances: number[] = [];
  private bottom: number = 0;

  constructor(private readonly map: VoxelMap) {}

  survey(): void {
    const { map } = this;
    const { min, max } = map.window;
    const apart = Math.ceil(THICKNESS / map.voxel);
    this.bottom = min[2];
    this.chances = Array.from({ length: max[2] - min[2] }, (_, layer) => {
      const k = min[2] + layer;
      let slab = 0;
      let free = PRIOR_AREA / map.voxel ** 2 / ROW_STRIDE;
      for (let j = min[1]; j < max[1]; j += ROW_STRIDE) {
        for (let i = min[0]; i < max[0]; i += 32) {
          const solid = map.occupiedBits(i, j, k);
          if (solid !== 0)
            slab += bitCount(solid & (map.freeBits(i, j, k - apart) | map.freeBits(i, j, k + apart)));
          free += bitCount(map.freeBits(i, j, k));
        }
      }
      return slab / (slab + free);
    });
  }

  /** The layer's chance, weighed by what is seen around an unseen cell: a patch amid ceiling is ceiling, and one beside a hole is hole. */
  oddsAt(i: number, j: number, k: number): number {
    const { map } = this;
    const chance = (k - this.bottom) >>> 0 < this.chances.length ? this.chances[k - this.bottom] : 0;
    if (chance === 0) return 0;
    let solid = 1;
    let free = 1;
    for (const [east, north] of AROUND) {
      const x = i + Math.round(east / map.voxel);
      const y = j + Math.round(north / map.voxel);
      solid += map.occupiedBits(x, y, k) & 1;
      free += map.freeBits(x, y, k) & 1;
    }
    return (chance * solid) / free ** 2;
  }
}

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
