import { doubled } from "./doubled.ts";
import type { PackedCells } from "./packed-cells.ts";

/** `sealed`: the region is full and does not hold the other cell. */
export type FloodState = "spreading" | "connected" | "sealed";

/**
 * Fills the free region around a cell, 32 cells at a time, in instalments.
 * As no move cuts a corner, cells that a path joins are also joined through faces.
 */
export class Flood {
  private reached = new Int32Array(0);
  /** Words whose newly reached cells have yet to spread. */
  private pending = new Int32Array(1 << 10);
  private pendingCount = 0;
  private other = 0;

  begin(cells: PackedCells, source: number, other: number): void {
    const words = cells.view.byteLength >> 2;
    if (this.reached.length < words) this.reached = new Int32Array(words);
    else this.reached.fill(0, 0, words);
    this.pendingCount = 0;
    this.other = other;
    this.enter(cells, source >> 5, 1 << (source & 31));
  }

  advance(cells: PackedCells, words: number): FloodState {
    const row = cells.strideY >> 5;
    const layer = cells.strideZ >> 5;
    for (let done = 0; done < words && this.pendingCount > 0; done++) {
      const word = this.pending[--this.pendingCount];
      const bits = this.reached[word];
      this.enter(cells, word - layer, bits);
      this.enter(cells, word + layer, bits);
      this.enter(cells, word - 1, bits << 31);
      this.enter(cells, word + 1, bits >>> 31);
      this.enter(cells, word - row, bits);
      this.enter(cells, word + row, bits);
    }
    if (this.reached[this.other >> 5] & (1 << (this.other & 31))) return "connected";
    return this.pendingCount > 0 ? "spreading" : "sealed";
  }

  private enter(cells: PackedCells, word: number, bits: number): void {
    const known = this.reached[word];
    if ((bits & ~known) === 0) return;
    const free = ~cells.run(word << 5);
    const seeds = bits & ~known & free;
    if (seeds === 0) return;
    this.reached[word] = known | (seeds === free ? free : fillRuns(seeds, free));
    if (this.pendingCount === this.pending.length) this.pending = doubled(this.pending);
    this.pending[this.pendingCount++] = word;
  }
}

/** The runs of free bits that hold a seed, by doubling the stride. */
function fillRuns(seeds: number, free: number): number {
  let filled = seeds;
  let openUp = free;
  let openDown = free;
  for (let stride = 1; stride < 32; stride *= 2) {
    filled |= (openUp & (filled << stride)) | (openDown & (filled >>> stride));
    openUp &= openUp << stride;
    openDown &= openDown >>> stride;
  }
  return filled;
}
