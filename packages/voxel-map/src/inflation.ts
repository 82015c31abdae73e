import { grow, intersect, slabsOutside, type Box, type Cell } from "./box.ts";
import type { Layers } from "./layers.ts";

/** Keeps the inflated layer equal to the occupied one grown by a ball, 32 cells at a time. */
export class Inflation {
  /** How many cells the ball reaches along an axis. */
  private readonly reach: number;
  /** The half-length of the ball's row at each |dz| and dy, and for each |dz| the last dy that has one. */
  private readonly halves: Int32Array;
  private readonly lastDy: Int32Array;
  /** For each half-length, what the rows of that length add to the word being stamped. */
  private readonly grown: Int32Array;
  /** The least and the greatest dy, then dz, that the word being stamped has to cover. */
  private readonly span: Int32Array = new Int32Array(4);

  constructor(private readonly layers: Layers) {
    const radius = layers.inflation / layers.voxel;
    const gap = (cells: number): number => Math.max(cells - 0.5, 0);
    this.reach = Math.floor(radius + 0.5);
    const offsets = Array.from({ length: this.reach + 1 }, (_, offset) => offset);
    const last = (dy: number, dz: number): number =>
      offsets.findLastIndex((dx) => Math.hypot(gap(dx), gap(dy), gap(dz)) <= radius);
    this.halves = Int32Array.from(
      offsets.flatMap((dz) => [...offsets.slice(1).reverse(), ...offsets].map((dy) => last(dy, dz))),
    );
    this.lastDy = Int32Array.from(offsets, (dz) => last(0, dz));
    this.grown = new Int32Array(this.reach + 1);
  }

  /** Inflates `cells`, a list of i, j, k in which the cells of a word are adjacent. They must be occupied already. */
  add(cells: Int32Array): void {
    const { box } = this.layers.memory;
    for (let n = 0; n < cells.length;) {
      const x = cells[n] & ~31;
      const y = cells[n + 1];
      const z = cells[n + 2];
      let word = 0;
      for (; n < cells.length && (cells[n] & ~31) === x && cells[n + 1] === y && cells[n + 2] === z; n += 3) {
        word |= 1 << cells[n];
      }
      this.addWord(word, x, y, z, box);
    }
  }

  /** The word starts at a multiple of 32 on x. Only the rows `within` a box are written. */
  private addWord(word: number, x: number, y: number, z: number, within: Box): void {
    const { grown, reach, span } = this;
    const { min, max } = within;
    span[0] = Math.max(0 - this.reachPast(word, x, y - 1, z), min[1] - y);
    span[1] = Math.min(this.reachPast(word, x, y + 1, z), max[1] - 1 - y);
    span[2] = Math.max(0 - this.reachPast(word, x, y, z - 1), min[2] - z);
    span[3] = Math.min(this.reachPast(word, x, y, z + 1), max[2] - 1 - z);
    grown[0] = word;
    for (let half = 1; half <= reach; half++)
      grown[half] = grown[half - 1] | (word << half) | (word >>> half);
    this.stamp(x, y, z, within);
    grown[0] = 0;
    for (let half = 1; half <= reach; half++) grown[half] = grown[half - 1] | (word << (32 - half));
    this.stamp(x - 32, y, z, within);
    for (let half = 1; half <= reach; half++) grown[half] = grown[half - 1] | (word >>> (32 - half));
    this.stamp(x + 32, y, z, within);
  }

  /** A neighbouring row that holds all of the word covers that side by itself, as on a floor or a trunk. */
  private reachPast(word: number, x: number, y: number, z: number): number {
    const { memory, occupied } = this.layers;
    return (word & ~memory.read(occupied, x, y, z)) === 0 ? 0 : this.reach;
  }

  private stamp(x: number, y: number, z: number, { min, max }: Box): void {
    const { grown, reach, halves, lastDy, span } = this;
    if (grown[reach] === 0 || x >= max[0] || x + 32 <= min[0]) return;
    const { memory, inflated } = this.layers;
    const rowShift = memory.bits[0] - 5;
    const rowMask = (1 << memory.bits[1]) - 1;
    const leastDy = span[0];
    const mostDy = span[1];
    for (let dz = span[2]; dz <= span[3]; dz++) {
      const disc = Math.abs(dz) * (2 * reach + 1) + reach;
      if (grown[halves[disc]] === 0) continue;
      const layer = memory.index(x, 0, z + dz) >> 5;
      const last = Math.min(lastDy[Math.abs(dz)], mostDy);
      for (let dy = Math.max((0 - lastDy[Math.abs(dz)]) | 0, leastDy); dy <= last; dy++) {
        inflated[layer | (((y + dy) & rowMask) << rowShift)] |= grown[halves[(disc + dy) | 0]];
      }
    }
  }

  /** Recomputes every cell that the cells of `changed` can reach. */
  redo(changed: Box): void {
    const { memory, occupied, inflated } = this.layers;
    const stale = intersect(grow(changed, this.reach), memory.box);
    if (stale.min.some((min, axis) => min >= stale.max[axis])) return;
    memory.clearBits(inflated, stale);
    const { min, max } = intersect(grow(stale, this.reach), memory.box);
    for (let z = min[2]; z < max[2]; z++) {
      for (let y = min[1]; y < max[1]; y++) {
        for (let x = min[0] & ~31; x < max[0]; x += 32) {
          const word = occupied[memory.index(x, y, z) >> 5];
          if (word !== 0) this.addWord(word, x, y, z, stale);
        }
      }
    }
  }

  /** Moves the memory, forgetting the obstacles that leave it. */
  slideTo(origin: Cell): void {
    const { memory, occupied } = this.layers;
    const before = memory.box;
    memory.origin.set(origin);
    const left = slabsOutside(before, memory.box);
    for (const slab of left) memory.clearBits(occupied, slab);
    for (const slab of [...left, ...slabsOutside(memory.box, before)]) this.redo(slab);
  }
}
