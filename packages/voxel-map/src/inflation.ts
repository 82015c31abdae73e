import { clamp, perAxis } from "@goshawk/geometry";
import { grow, intersect, slabsOutside, type Box, type Cell } from "./box.ts";
import { isRough } from "./grades.ts";
import type { Layers } from "./layers.ts";
import { gradeIn } from "./records.ts";
import { bitRange } from "./ring.ts";
import { columnsOf, END_BIT, FIRST_BIT, WHOLE_VOXEL, type Shape } from "./shape.ts";

/** What has shrunk is redone in patches this many cells wide, as a power of two, and only so many in one frame. */
const PATCH_BITS = 5;
const PATCHES_PER_FRAME = 4;

const MIDDLE_OF_VOXEL: Shape = 0x60660;

/** Rough returns scatter, so their shapes overstate the surface, and change with every frame. */
export function inflatedShape(record: number): Shape {
  return isRough(gradeIn(record)) ? MIDDLE_OF_VOXEL : record & WHOLE_VOXEL;
}

/** Keeps the inflated layer equal to the obstacles' shapes grown by a ball. Lengths are in quarters of a cell. */
export class Inflation {
  /** How many cells the ball reaches along an axis. */
  private readonly reach: number;
  /** The half-length of the ball's chord at each gap on z and on y, or -1 where it has none. */
  private readonly halves: Int32Array;
  private readonly gaps: number;
  /** The least corner (0–2) and the end (3–5) of the cells that may be written. */
  private readonly limits: Int32Array = new Int32Array(6);
  /** For each patch, oldest first, the least (0–2) and greatest (3–5) cell whose shape has shrunk. */
  private readonly shrunk: Map<number, Int32Array> = new Map();

  constructor(private readonly layers: Layers) {
    const radius = (4 * layers.inflation) / layers.voxel;
    this.reach = Math.floor((radius + 1 + layers.inflated.length) / 4);
    const gaps = (this.gaps = 4 * this.reach + 7);
    this.halves = Int32Array.from({ length: gaps * gaps }, (_, n) => {
      const squared = radius ** 2 - (n % gaps) ** 2 - Math.floor(n / gaps) ** 2;
      return squared < 0 ? -1 : Math.floor(Math.sqrt(squared));
    });
  }

  /** Takes i, j, k and the former shape of each cell whose shape has gained. The map must hold them all already. */
  add(cells: Int32Array): void {
    this.limitTo(this.layers.memory.box);
    for (let n = 0; n < cells.length; n += 4)
      this.stampCell(cells[n], cells[n + 1], cells[n + 2], cells[n + 3]);
  }

  /** Notes that a cell has lost all or part of its shape. Its surroundings stay inflated until `catchUp` gets there. */
  shrink(i: number, j: number, k: number): void {
    const key = (((j >> PATCH_BITS) & 0x7fff) << 15) | ((i >> PATCH_BITS) & 0x7fff);
    const bounds = this.shrunk.get(key);
    if (bounds === undefined) {
      this.shrunk.set(key, Int32Array.of(i, j, k, i, j, k));
      return;
    }
    bounds[0] = Math.min(bounds[0], i);
    bounds[1] = Math.min(bounds[1], j);
    bounds[2] = Math.min(bounds[2], k);
    bounds[3] = Math.max(bounds[3], i);
    bounds[4] = Math.max(bounds[4], j);
    bounds[5] = Math.max(bounds[5], k);
  }

  /** A noisy sensor shrinks something everywhere in every frame, so each frame takes only its share. */
  catchUp(): void {
    let left = PATCHES_PER_FRAME;
    for (const [key, bounds] of this.shrunk) {
      if (left-- === 0) return;
      this.shrunk.delete(key);
      this.redo({ min: perAxis((axis) => bounds[axis]), max: perAxis((axis) => bounds[3 + axis] + 1) });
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

  /** Recomputes every cell that the cells of `changed` can reach. */
  private redo(changed: Box): void {
    const { memory, occupied, inflated } = this.layers;
    const stale = intersect(grow(changed, this.reach), memory.box);
    if (stale.min.some((min, axis) => min >= stale.max[axis])) return;
    for (const layer of inflated) memory.clearBits(layer, stale);
    this.limitTo(stale);
    const { min, max } = intersect(grow(stale, this.reach), memory.box);
    for (let k = min[2]; k < max[2]; k++) {
      for (let j = min[1]; j < max[1]; j++) {
        for (let i = min[0] & ~31; i < max[0]; i += 32) {
          let cells = occupied[memory.index(i, j, k) >> 5] & bitRange(min[0] - i, max[0] - i);
          for (; cells !== 0; cells &= cells - 1)
            this.stampCell(i + 31 - Math.clz32(cells & -cells), j, k, 0);
        }
      }
    }
  }

  private limitTo({ min, max }: Box): void {
    const { inflatedBetween, voxel } = this.layers;
    const [lowest, highest] = inflatedBetween.map((height) =>
      clamp(Math.floor(height / voxel), min[2] - 1, max[2]),
    );
    this.limits.set([
      min[0],
      min[1],
      Math.max(min[2], lowest),
      max[0],
      max[1],
      Math.min(max[2], highest + 1),
    ]);
  }

  private shapeAt(i: number, j: number, k: number): Shape {
    const { memory, occupied, records } = this.layers;
    return memory.has(occupied, i, j, k) ? inflatedShape(records.get(i, j, k)) : 0;
  }

  /** Stamps the shape as boxes of equal rows. A neighbour that holds all of a box covers that side, as on a floor or a trunk. */
  private stampCell(i: number, j: number, k: number, stamped: Shape): void {
    const { reach, limits } = this;
    if (k + reach < limits[2] || k - reach >= limits[5]) return;
    const shape = inflatedShape(this.layers.records.get(i, j, k));
    const heights = shape >> 16;
    const wanted = heights & ~(stamped >> 16) ? shape : shape & ~stamped;
    const below = this.shapeAt(i, j, k - 1);
    const above = this.shapeAt(i, j, k + 1);
    const south = this.shapeAt(i, j - 1, k);
    const north = this.shapeAt(i, j + 1, k);
    for (let row = 0, end = 1; row < 4; row = end++) {
      const columns = (shape >> (4 * row)) & 15;
      let plan = columns << (4 * row);
      for (; end < 4 && ((shape >> (4 * end)) & 15) === columns; end++) plan |= columns << (4 * end);
      if ((plan & wanted) === 0) continue;
      for (let sample = 0; sample < this.layers.inflated.length; sample++)
        this.stampBox(
          sample,
          i,
          j,
          k,
          columns | (row << 4) | (end << 8) | (heights << 12),
          columns & ~columnsOf(south & 0xfff0) || heights & ~(south >> 16) ? -reach : 0,
          columns & ~columnsOf(north & 0x0fff) || heights & ~(north >> 16) ? reach : 0,
          plan & ~below ? -reach : 0,
          plan & ~above ? reach : 0,
        );
    }
  }

  /** `box` holds four bits each for the columns, the first row, the end of the rows, and the heights. */
  private stampBox(
    sample: number,
    i: number,
    j: number,
    k: number,
    box: number,
    leastDy: number,
    mostDy: number,
    leastDz: number,
    mostDz: number,
  ): void {
    const { halves, gaps, limits } = this;
    const { memory } = this.layers;
    const inflated = this.layers.inflated[sample];
    // How many quarters into its cell the sample is, on x and y. On z it is two.
    const inset = this.layers.inflated.length === 1 ? 2 : 1 + 2 * sample;
    const west = FIRST_BIT[box & 15] - inset;
    const east = END_BIT[box & 15] - inset;
    const south = ((box >> 4) & 15) - inset;
    const north = ((box >> 8) & 15) - inset;
    const bottom = FIRST_BIT[box >> 12] - 2;
    const top = END_BIT[box >> 12] - 2;
    const lastWord = (1 << (memory.bits[0] - 5)) - 1;
    const rowShift = memory.bits[0] - 5;
    const lastRow = (1 << memory.bits[1]) - 1;
    const leastX = limits[0];
    const endX = limits[3];
    const firstDy = Math.max(leastDy, limits[1] - j);
    const lastDy = Math.min(mostDy, limits[4] - 1 - j);
    const lastDz = Math.min(mostDz, limits[5] - 1 - k);
    for (let dz = Math.max(leastDz, limits[2] - k); dz <= lastDz; dz++) {
      const disc = gaps * Math.max(bottom - 4 * dz, 4 * dz - top, 0);
      if (halves[disc] < 0) continue;
      const layer = memory.index(0, 0, k + dz) >> 5;
      for (let dy = firstDy; dy <= lastDy; dy++) {
        const half = halves[disc + Math.max(south - 4 * dy, 4 * dy - north, 0)];
        if (half < 0) continue;
        const row = layer | (((j + dy) & lastRow) << rowShift);
        const first = Math.max(i + ((west - half + 3) >> 2), leastX);
        const last = Math.min(i + ((east + half) >> 2), endX - 1);
        if (first > last) continue;
        let word = first >> 5;
        let bits = -1 << first;
        for (; word < last >> 5; word++, bits = -1) inflated[row | (word & lastWord)] |= bits;
        inflated[row | (word & lastWord)] |= bits & ~(-2 << last);
      }
    }
  }
}
