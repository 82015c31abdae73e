import type { VoxelMap } from "@goshawk/voxel-map";

/** Metres into unknown space to which an obstacle that was seen from one side probably goes on, and may go on. */
const HIDDEN_DEPTHS: readonly number[] = [0.4, 0.9];

/** A plan, at one height of the sliding map, of where the unseen sides of obstacles would block the vehicle. */
export class OcclusionPrior {
  private readonly plans: Int32Array[];
  private readonly scratch: Int32Array;
  private readonly unknown: Int32Array;
  private readonly words: number;
  private readonly rows: number;
  private west: number = 0;
  private south: number = 0;
  private castFor: string = "";

  constructor(private readonly map: VoxelMap) {
    const { min, max } = map.window;
    this.words = Math.ceil((max[0] - min[0]) / 32);
    this.rows = max[1] - min[1];
    [this.scratch, this.unknown, ...this.plans] = [0, 0, ...HIDDEN_DEPTHS].map(
      () => new Int32Array(this.words * this.rows),
    );
  }

  cast(layer: number): void {
    const { map, plans, unknown, words } = this;
    if (this.castFor === `${map.version} ${layer}`) return;
    this.castFor = `${map.version} ${layer}`;
    [this.west, this.south] = map.window.min;
    for (let y = 0, at = 0; y < this.rows; y++) {
      for (let x = 0; x < words; x++, at++) {
        plans[0][at] = map.occupiedBits(this.west + 32 * x, this.south + y, layer);
        unknown[at] = ~(plans[0][at] | map.freeBits(this.west + 32 * x, this.south + y, layer));
      }
    }
    plans.forEach((plan, n) => {
      this.grow(plan, HIDDEN_DEPTHS[n] - (HIDDEN_DEPTHS[n - 1] ?? 0));
      plans[n + 1]?.set(plan);
      for (let at = 0; at < plan.length; at++) plan[at] &= unknown[at];
      this.grow(plan, map.inflation);
    });
  }

  /** How many of the depths would block cell (i, j). */
  levelAt(i: number, j: number): number {
    const x = i - this.west;
    const y = j - this.south;
    if (x >>> 5 >= this.words || y >>> 0 >= this.rows) return 0;
    const at = y * this.words + (x >> 5);
    return ((this.plans[0][at] >>> x) & 1) + ((this.plans[1][at] >>> x) & 1);
  }

  /** Steps to four and to eight neighbours in turn, which grows an octagon. */
  private grow(cells: Int32Array, metres: number): void {
    const { words, scratch } = this;
    for (let step = 0; step < Math.round(metres / this.map.voxel); step++) {
      for (let row = 0; row < cells.length; row += words) {
        for (let at = row, last = row + words - 1; at <= last; at++) {
          const carried = (at > row ? cells[at - 1] >>> 31 : 0) | (at < last ? cells[at + 1] << 31 : 0);
          scratch[at] = cells[at] | (cells[at] << 1) | (cells[at] >>> 1) | carried;
        }
      }
      const across = step % 2 === 0 ? cells : scratch;
      for (let x = 0; x < words; x++) {
        for (let at = x, previous = 0; at < cells.length; at += words) {
          const own = across[at];
          cells[at] = scratch[at] | previous | (at + words < cells.length ? across[at + words] : 0);
          previous = own;
        }
      }
    }
  }
}
