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
  /** For each sample, gap on z, dy, and row of a shape: where among that row's chords the one to stamp is. */
  private readonly lookup: Int32Array;
  /** For each gap on z: the longest half-chord of the ball's disc there, and how many cells that disc reaches on y. */
  private readonly halves: Int32Array;
  private readonly spans: Int32Array;
  /**
   * For each row of a shape and each half-length from -1, the cells that such a chord covers in the word before, this one,
   * and the one after. A fifth row stays empty.
   */
  private readonly chords: Int32Array;
  /** Where each row's chords start. Rows that are alike share them. */
  private readonly starts: Int32Array = new Int32Array(4);
  /** The least corner (0–2) and the end (3–5) of the cells that may be written. */
  private readonly limits: Int32Array = new Int32Array(6);

  constructor(private readonly layers: Layers) {
    const radius = (4 * layers.inflation) / layers.voxel;
    this.reach = ((radius + 1 + layers.inflated.length) / 4) | 0;
    this.longest = radius | 0;
    const [gaps, rows] = [this.longest + 1, 2 * this.reach + 1];
    this.chords = new Int32Array(5 * CHORD * (gaps + 1));
    this.halves = Int32Array.from({ length: gaps }, (_, gap) => Math.sqrt(radius ** 2 - gap ** 2));
    this.spans = this.halves.map((half) => Math.min((half + 3) >> 2, this.reach));
    this.lookup = Int32Array.from({ length: layers.inflated.length * gaps * rows * 4 }, (_, n) => {
      const [row, dy, disc] = [n & 3, ((n >> 2) % rows) - this.reach, Math.floor((n >> 2) / rows)];
      const y = 4 * dy + this.insetOf(Math.floor(disc / gaps));
      const squared = radius ** 2 - (disc % gaps) ** 2 - Math.max(row - y, y - row - 1, 0) ** 2;
      return squared < 0 ? 0 : CHORD * (1 + Math.floor(Math.sqrt(squared)));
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
    const { limits, reach, longest, starts } = this;
    const firstDz = Math.max(heights & COVERED_BELOW ? 0 : -reach, limits[2] - k) | 0;
    const lastDz = Math.min(heights & COVERED_ABOVE ? 0 : reach, limits[5] - 1 - k) | 0;
    // Most shapes are floor, and only the small top of their ball reaches the layers that are inflated.
    const least = gapOf(heights, firstDz > 0 ? firstDz : lastDz < 0 ? lastDz : 0);
    if (firstDz > lastDz || least > longest) return;
    const stride = CHORD * (longest + 2);
    let distinct = 0;
    for (let row = 0, first = at; row < 4; row++, first += 4) {
      if ((planes[first] | planes[first + 1] | planes[first + 2] | planes[first + 3]) === 0)
        starts[row] = 4 * stride;
      else if (row > 0 && repeatsRow(planes, first)) starts[row] = starts[row - 1];
      else {
        starts[row] = row * stride;
        distinct |= 1 << row;
      }
    }
    for (let sample = 0; sample < this.layers.inflated.length; sample++) {
      for (let row = 0; row < 4; row++) {
        if ((distinct >> row) & 1)
          this.growChords(planes, at + 4 * row, starts[row], this.insetOf(sample), this.halves[least]);
      }
      this.stampRows(sample, heights, i, j, k, firstDz, lastDz, this.halves[least]);
    }
  }

  /** How many quarters into its cell a sample is, on x and y. On z it is two. */
  private insetOf(sample: number): number {
    return this.layers.inflated.length === 1 ? 2 : 1 + 2 * sample;
  }

  /** Each further quarter brings one more column of some cell within reach, on either side. */
  private growChords(planes: Int32Array, first: number, start: number, inset: number, longest: number): void {
    const { chords } = this;
    let at = start + CHORD;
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

  /** No chord in these layers has a half-length above `half`. */
  private stampRows(
    sample: number,
    heights: number,
    i: number,
    j: number,
    k: number,
    firstDz: number,
    lastDz: number,
    half: number,
  ): void {
    const { lookup, limits, chords, reach, longest, starts, spans } = this;
    const { memory } = this.layers;
    const inflated = this.layers.inflated[sample];
    const rowShift = (memory.bits[0] - 5) | 0;
    const lastRow = (1 << memory.bits[1]) - 1;
    for (let side = 0; side < 3; side++) {
      const a = starts[0] | side;
      const b = starts[1] | side;
      const c = starts[2] | side;
      const d = starts[3] | side;
      const widest = CHORD * (half + 1);
      const x = (i + 32 * (side - 1)) | 0;
      const cells =
        this.writable(x) &
        (chords[a + widest] | chords[b + widest] | chords[c + widest] | chords[d + widest]);
      if (cells === 0) continue;
      for (let dz = firstDz; dz <= lastDz; dz++) {
        const gap = gapOf(heights, dz);
        if (gap > longest) continue;
        const firstDy = Math.max(-spans[gap] | 0, (limits[1] - j) | 0);
        const last = Math.min((j + spans[gap]) | 0, (limits[4] - 1) | 0);
        const column = memory.index(x, 0, k + dz) >> 5;
        let at = (4 * ((sample * (longest + 1) + gap) * (2 * reach + 1) + firstDy + reach)) | 0;
        for (let y = (j + firstDy) | 0; y <= last; y++, at += 4) {
          const word = column | ((y & lastRow) << rowShift);
          const missing = cells & ~inflated[word];
          if (missing === 0) continue;
          inflated[word] |=
            missing &
            (chords[a + lookup[at]] |
              chords[b + lookup[at + 1]] |
              chords[c + lookup[at + 2]] |
              chords[d + lookup[at + 3]]);
        }
      }
    }
  }
}

/** Quarters from a shape of these heights to the samples of the layer `dz` above it. */
function gapOf(heights: number, dz: number): number {
  return Math.max(FIRST_BIT[heights & 15] - 2 - 4 * dz, 4 * dz + 2 - END_BIT[heights & 15], 0) | 0;
}

function repeatsRow(planes: Int32Array, first: number): boolean {
  return (
    planes[first] === planes[first - 4] &&
    planes[first + 1] === planes[first - 3] &&
    planes[first + 2] === planes[first - 2] &&
    planes[first + 3] === planes[first - 1]
  );
}
