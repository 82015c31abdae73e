import { grow, intersect, slabsOutside, type Box, type Cell } from "./box.ts";
import type { Layers } from "./layers.ts";

/** Keeps the inflated layer equal to the occupied one grown by a ball, 32 cells at a time. */
export class Inflation {
  /** The ball's radius in cells, rounded up. */
  private readonly reach: number;
  /** dy, dz and half-length of each of the ball's rows. */
  private readonly rows: Int32Array;
  /** For each half-length, the word being stamped grown by it: left neighbour, own word, right neighbour. */
  private readonly grown: Int32Array;

  constructor(private readonly layers: Layers) {
    const radius = layers.inflation / layers.voxel;
    const gap = (cells: number): number => Math.max(Math.abs(cells) - 0.5, 0);
    const rows: number[] = [];
    this.reach = Math.ceil(radius);
    for (let dz = -this.reach; dz <= this.reach; dz++) {
      for (let dy = -this.reach; dy <= this.reach; dy++) {
        let half = -1;
        while (half < this.reach && Math.hypot(gap(half + 1), gap(dy), gap(dz)) <= radius) half++;
        if (half >= 0) rows.push(dy, dz, half);
      }
    }
    this.rows = Int32Array.from(rows);
    this.grown = new Int32Array(3 * (this.reach + 1));
  }

  /** Inflates the cells in `word`, which starts at a multiple of 32 on x. */
  add(word: number, x: number, y: number, z: number): void {
    const { rows, grown } = this;
    const { memory, inflated } = this.layers;
    grown[1] = word;
    for (let half = 1, at = 3; half <= this.reach; half++, at += 3) {
      grown[at] = grown[at - 3] | (word << (32 - half));
      grown[at + 1] = grown[at - 2] | (word << half) | (word >>> half);
      grown[at + 2] = grown[at - 1] | (word >>> (32 - half));
    }
    const left = memory.index(x - 32, 0, 0) >> 5;
    const own = memory.index(x, 0, 0) >> 5;
    const right = memory.index(x + 32, 0, 0) >> 5;
    const fromMinY = y - memory.origin[1];
    const fromMinZ = z - memory.origin[2];
    const sizeY = memory.size[1];
    const sizeZ = memory.size[2];
    for (let i = 0; i < rows.length; i += 3) {
      if ((fromMinY + rows[i]) >>> 0 >= sizeY || (fromMinZ + rows[i + 1]) >>> 0 >= sizeZ) continue;
      const row = memory.index(0, y + rows[i], z + rows[i + 1]) >> 5;
      const at = 3 * rows[i + 2];
      inflated[row + left] |= grown[at];
      inflated[row + own] |= grown[at + 1];
      inflated[row + right] |= grown[at + 2];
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
          if (word !== 0) this.add(word, x, y, z);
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
