import { perAxis } from "@goshawk/geometry";
import { BallStamp, COVERED_ABOVE, COVERED_BELOW } from "./ball-stamp.ts";
import { grow, intersect, slabsOutside, type Box, type Cell } from "./box.ts";
import { isRough } from "./grades.ts";
import { IntList } from "./int-list.ts";
import type { Layers } from "./layers.ts";
import { gradeIn } from "./records.ts";
import { bitRange } from "./ring.ts";
import { WHOLE_VOXEL, type Shape } from "./shape.ts";

/** What has shrunk is redone in patches this many cells wide, as a power of two, and only so many in one frame. */
const PATCH_BITS = 5;
const PATCHES_PER_FRAME = 4;

const MIDDLE_OF_VOXEL: Shape = 0x60660;

/** Rough returns scatter, so their shapes overstate the surface, and change with every frame. */
export function inflatedShape(record: number): Shape {
  return isRough(gradeIn(record)) ? MIDDLE_OF_VOXEL : record & WHOLE_VOXEL;
}

/** Keeps the inflated layers equal to the obstacles' shapes grown by a ball. */
export class Inflation {
  private readonly ball: BallStamp;
  /** For each word of the window, the cells whose shape has grown; and i, j, k of each word that has any. */
  private readonly grown: Int32Array;
  private readonly grownWords: IntList = new IntList();
  /** For each patch, oldest first, the least (0–2) and greatest (3–5) cell whose shape has shrunk. */
  private readonly shrunk: Map<number, Int32Array> = new Map();
  /** For each set of heights: the cells of one word that have each of the 16 columns, and the sides on which all are covered. */
  private readonly planes: Int32Array = new Int32Array(16 * 16);
  private readonly covers: Uint8Array = new Uint8Array(16);

  constructor(private readonly layers: Layers) {
    this.ball = new BallStamp(layers);
    this.grown = new Int32Array(layers.free.length);
  }

  /** Notes that a cell of the window has gained shape. */
  grow(i: number, j: number, k: number): void {
    const word = this.layers.window.index(i, j, k) >> 5;
    if (this.grown[word] === 0) this.grownWords.pushCell(i & ~31, j, k);
    this.grown[word] |= 1 << i;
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

  /** Stamps all that has grown. A noisy sensor shrinks something everywhere in every frame, so of that it takes only a share. */
  catchUp(): void {
    const { window, memory } = this.layers;
    const words = this.grownWords.take();
    this.ball.limitTo(memory.box);
    for (let n = 0; n < words.length; n += 3) {
      const word = window.index(words[n], words[n + 1], words[n + 2]) >> 5;
      this.stampWord(this.grown[word], words[n], words[n + 1], words[n + 2]);
      this.grown[word] = 0;
    }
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
    const stale = intersect(grow(changed, this.ball.reach), memory.box);
    if (stale.min.some((min, axis) => min >= stale.max[axis])) return;
    for (const layer of inflated) memory.clearBits(layer, stale);
    this.ball.limitTo(stale);
    const { min, max } = intersect(grow(stale, this.ball.reach), memory.box);
    for (let k = min[2]; k < max[2]; k++) {
      for (let j = min[1]; j < max[1]; j++) {
        for (let i = min[0] & ~31; i < max[0]; i += 32) {
          const cells = occupied[memory.index(i, j, k) >> 5] & bitRange(min[0] - i, max[0] - i);
          if (cells !== 0) this.stampWord(cells, i, j, k);
        }
      }
    }
  }

  /** Cells of the same heights are stamped together. On a trunk, the next cell up or down covers that side. */
  private stampWord(cells: number, i: number, j: number, k: number): void {
    if (!this.ball.reachesLayer(k)) return;
    const { planes, covers } = this;
    const { memory, occupied, records } = this.layers;
    const above = memory.read(occupied, i, j, k + 1);
    const below = memory.read(occupied, i, j, k - 1);
    let kinds = 0;
    for (; cells !== 0; cells &= cells - 1) {
      const bit = cells & -cells;
      const x = i + 31 - Math.clz32(bit);
      const shape = inflatedShape(records.get(x, j, k));
      const plan = shape & 0xffff;
      const heights = shape >> 16;
      let cover = (kinds >> heights) & 1 ? covers[heights] : COVERED_ABOVE | COVERED_BELOW;
      if (cover & COVERED_ABOVE && !(above & bit && (plan & ~inflatedShape(records.get(x, j, k + 1))) === 0))
        cover ^= COVERED_ABOVE;
      if (cover & COVERED_BELOW && !(below & bit && (plan & ~inflatedShape(records.get(x, j, k - 1))) === 0))
        cover ^= COVERED_BELOW;
      covers[heights] = cover;
      kinds |= 1 << heights;
      for (let rest = plan; rest !== 0; rest &= rest - 1)
        planes[16 * heights + 31 - Math.clz32(rest & -rest)] |= bit;
    }
    for (; kinds !== 0; kinds &= kinds - 1) {
      const heights = 31 - Math.clz32(kinds & -kinds);
      this.ball.stamp(planes, 16 * heights, heights | covers[heights], i, j, k);
      for (let column = 0; column < 16; column++) planes[16 * heights + column] = 0;
    }
  }
}
