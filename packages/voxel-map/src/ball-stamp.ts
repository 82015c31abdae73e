import { clamp } from "@goshawk/geometry";
import type { Box } from "./box.ts";
import type { Layers } from "./layers.ts";
import { bitRange } from "./ring.ts";
import { END_BIT, FIRST_BIT } from "./shape.ts";

/** Beside a shape's four bits of height: the cell above, or below, holds all of its plan and covers that side. */
export const COVERED_ABOVE = 16;
export const COVERED_BELOW = 32;
/** A chord's three words, padded to a power of two. */
const CHORD = 4;

/** ORs a ball around shapes into the inflated layers, for a word of cells at once. Lengths are in quarters of a cell. */
export class BallStamp {
  /** How many cells the ball reaches along an axis. */
  readonly reach: number;
  /** The longest half-chord of the ball. */
  private readonly longest: number;
  /** For each sample, gap on z, dy, and row of a shape: where in `chords` that row's chord is. */
  private readonly lookup: Int32Array;
  /** For each row of a shape and each half-length from -1, the cells that such a chord covers in the word before, this one, and the one after. */
  private readonly chords: Int32Array;
  /** The least corner (0–2) and the end (3–5) of the cells that may be written. */
  private readonly limits: Int32Array = new Int32Array(6);

  constructor(private readonly layers: Layers) {
    const radius = (4 * layers.inflation) / layers.voxel;
    this.reach = ((radius + 1 + layers.inflated.length) / 4) | 0;
    this.longest = radius | 0;
    const [gaps, rows] = [this.longest + 1, 2 * this.reach + 1];
    this.chords = new Int32Array(4 * CHORD * (gaps + 1));
    this.lookup = Int32Array.from({ length: layers.inflated.length * gaps * rows * 4 }, (_, n) => {
      const [row, dy, disc] = [n & 3, ((n >> 2) % rows) - this.reach, Math.floor((n >> 2) / rows)];
      const y = 4 * dy + this.insetOf(Math.floor(disc / gaps));
      const squared = radius ** 2 - (disc % gaps) ** 2 - Math.max(row - y, y - row - 1, 0) ** 2;
      return CHORD * (row * (gaps + 1) + (squared < 0 ? 0 : 1 + Math.floor(Math.sqrt(squared))));
    });
  }

  limitTo({ min, max }: Box): void {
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

  reachesLayer(k: number): boolean {
    return k + this.reach >= this.limits[2] && k - this.reach < this.limits[5];
  }

  /** `planes[at + n]` holds the cells, of the word that starts at i, whose plan has column n. They share their `heights`. */
  stamp(planes: Int32Array, at: number, heights: number, i: number, j: number, k: number): void {
    for (let sample = 0; sample < this.layers.inflated.length; sample++) {
      for (let row = 0; row < 4; row++) this.growChords(planes, at + 4 * row, row, this.insetOf(sample));
      this.stampRows(sample, heights, i, j, k);
    }
  }

  /** How many quarters into its cell a sample is, on x and y. On z it is two. */
  private insetOf(sample: number): number {
    return this.layers.inflated.length === 1 ? 2 : 1 + 2 * sample;
  }

  /** Each further quarter brings one more column of some cell within reach, on either side. */
  private growChords(planes: Int32Array, first: number, row: number, inset: number): void {
    const { chords, longest } = this;
    let at = CHORD * (row * (longest + 2) + 1);
    // An empty row's chords may be empty already.
    const widest = at + CHORD * longest;
    const cells = planes[first] | planes[first + 1] | planes[first + 2] | planes[first + 3];
    if ((cells | chords[widest] | chords[widest + 1] | chords[widest + 2]) === 0) return;
    let before = 0;
    let own = 0;
    let after = 0;
    for (let half = 0; half <= longest; half++, at += CHORD) {
      const east = (half + 4 - inset) >> 2;
      const eastward = planes[first | (~(half - inset) & 3)];
      const west = (half + inset) >> 2;
      const westward = planes[first | ((half + inset) & 3)];
      own |= (eastward << east) | (westward >>> west);
      after |= (eastward >>> 1) >>> (31 - east);
      before |= (westward << 1) << (31 - west);
      chords[at] = before;
      chords[at | 1] = own;
      chords[at | 2] = after;
    }
  }

  /** The cells of the word that starts at x which may be written. */
  private writable(x: number): number {
    const { limits } = this;
    return x >= limits[3] || x + 32 <= limits[0] ? 0 : bitRange(limits[0] - x, limits[3] - x);
  }

  private stampRows(sample: number, heights: number, i: number, j: number, k: number): void {
    const { lookup, limits, chords, reach, longest } = this;
    const { memory } = this.layers;
    const inflated = this.layers.inflated[sample];
    const before = this.writable(i - 32);
    const own = this.writable(i);
    const after = this.writable(i + 32);
    const wordBefore = memory.index(i - 32, 0, 0) >> 5;
    const word = memory.index(i, 0, 0) >> 5;
    const wordAfter = memory.index(i + 32, 0, 0) >> 5;
    const bottom = FIRST_BIT[heights & 15] - 2;
    const top = END_BIT[heights & 15] - 2;
    const rowShift = memory.bits[0] - 5;
    const lastRow = (1 << memory.bits[1]) - 1;
    const firstDy = Math.max(-reach, limits[1] - j) | 0;
    const lastDy = Math.min(reach, limits[4] - 1 - j) | 0;
    const lastDz = Math.min(heights & COVERED_ABOVE ? 0 : reach, limits[5] - 1 - k) | 0;
    for (let dz = Math.max(heights & COVERED_BELOW ? 0 : -reach, limits[2] - k) | 0; dz <= lastDz; dz++) {
      const gap = Math.max(bottom - 4 * dz, 4 * dz - top, 0);
      if (gap > longest) continue;
      const layer = memory.index(0, 0, k + dz) >> 5;
      let at = (4 * ((sample * (longest + 1) + gap) * (2 * reach + 1) + firstDy + reach)) | 0;
      for (let y = (j + firstDy) | 0, last = (j + lastDy) | 0; y <= last; y++, at += 4) {
        const a = lookup[at];
        const b = lookup[at + 1];
        const c = lookup[at + 2];
        const d = lookup[at + 3];
        const row = layer | ((y & lastRow) << rowShift);
        inflated[row | wordBefore] |= (chords[a] | chords[b] | chords[c] | chords[d]) & before;
        inflated[row | word] |= (chords[a | 1] | chords[b | 1] | chords[c | 1] | chords[d | 1]) & own;
        inflated[row | wordAfter] |= (chords[a | 2] | chords[b | 2] | chords[c | 2] | chords[d | 2]) & after;
      }
    }
  }
}
