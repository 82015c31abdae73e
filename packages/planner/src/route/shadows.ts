import type { Box, VoxelMap } from "@goshawk/voxel-map";

/** How far an upright obstacle is expected to go on into unknown space, m. */
const HIDDEN_DEPTH = 0.4;

/**
 * The camera sees only an obstacle's near side, and a path that cuts close behind it mostly ends in a gap that is
 * too narrow. This is a plan view of where the unseen sides probably are, inflated like the seen ones.
 */
export class Shadows {
  private cells: Int32Array = new Int32Array(0);
  private scratch: Int32Array = new Int32Array(0);
  private words: number = 0;

  constructor(private readonly map: VoxelMap) {}

  /** Uses what is known in `layer`, and only obstacles that also block the box's lowest and highest layers. */
  cast({ min, max }: Box, layer: number): this {
    const { map } = this;
    const words = (this.words = Math.ceil((max[0] - min[0]) / 32));
    const rows = max[1] - min[1];
    if (this.cells.length !== words * rows)
      [this.cells, this.scratch] = [new Int32Array(words * rows), new Int32Array(words * rows)];
    const update = (change: (word: number, i: number, j: number) => number): void => {
      for (let y = 0, at = 0; y < rows; y++) {
        for (let x = 0; x < words; x++, at++)
          this.cells[at] = change(this.cells[at], min[0] + 32 * x, min[1] + y);
      }
    };
    update((_, i, j) => {
      const seen = map.occupiedBits(i, j, layer);
      return seen && seen & map.inflatedBits(i, j, min[2]) & map.inflatedBits(i, j, max[2] - 1);
    });
    this.grow(Math.round(HIDDEN_DEPTH / map.voxel));
    update((word, i, j) => word && word & ~map.freeBits(i, j, layer) & ~map.occupiedBits(i, j, layer));
    this.grow(Math.round(map.inflation / map.voxel));
    return this;
  }

  /** Adds row `y` of the box to `row`. */
  addTo(row: Int32Array, y: number): void {
    for (let x = 0; x < this.words; x++) row[x] |= this.cells[y * this.words + x];
  }

  /** Steps to four and to eight neighbours in turn, which grows an octagon. */
  private grow(steps: number): void {
    const { words } = this;
    for (let step = 0; step < steps; step++) {
      const { cells, scratch } = this;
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
