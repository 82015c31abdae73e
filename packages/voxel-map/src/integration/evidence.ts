import type { Cell } from "../box.ts";
import { IntList } from "../int-list.ts";
import type { BoxTest } from "../moving-parts.ts";
import type { Ring } from "../ring.ts";

/** What an entry of `Evidence.weights` is made of. */
export const WEIGHT_FIELDS = 5;
/** In place of a measurement: the frame shows that no surface is in the voxel. */
export const EMPTY = -1;

/**
 * What one frame showed, gathered without holding the map's lock.
 * Cells count from `corner`, and are stored row after row with no wrap-around.
 */
export class Evidence {
  readonly wordsPerRow: number;
  readonly wordsPerLayer: number;
  /** One bit for each cell: a return lies in it. */
  readonly hit: Int32Array;
  /** A ray passed through it. */
  readonly crossed: Int32Array;
  /** For each cell, the quarters that its returns lie in; and the index of each cell that has any. */
  readonly shapes: Int32Array;
  readonly hitCells: IntList = new IntList();
  /** x, y, z, a weight for or against the cell being occupied, and the shape and grade of its returns, if any. */
  readonly weights: IntList = new IntList();
  /** Tells the cells whose returns are a mover's. */
  moving: BoxTest | undefined;

  constructor(readonly window: Ring) {
    const [sizeX, sizeY, sizeZ] = window.size;
    this.wordsPerRow = (sizeX + 62) >> 5;
    this.wordsPerLayer = Math.imul(this.wordsPerRow, sizeY);
    this.hit = new Int32Array(this.wordsPerLayer * sizeZ);
    this.crossed = new Int32Array(this.hit.length);
    this.shapes = new Int32Array(32 * this.hit.length);
  }

  /** The window's lowest cell, moved down on x so that words line up with the map's. */
  get corner(): Cell {
    const [x, y, z] = this.window.origin;
    return [x & ~31, y, z];
  }

  /** The window's first cell in each row. */
  get firstX(): number {
    return this.window.origin[0] & 31;
  }

  wordAt(x: number, y: number, z: number): number {
    return z * this.wordsPerLayer + y * this.wordsPerRow + (x >> 5);
  }

  /** Takes `end` numbers: for each point x + 65536 · y and then z, in quarters of a cell and one more. Ignores those outside the window. */
  markReturns(places: Int32Array, end: number): void {
    const { shapes, hitCells, wordsPerRow, wordsPerLayer, firstX } = this;
    const lastX = (firstX + this.window.size[0] - 1) | 0;
    const lastY = (this.window.size[1] - 1) | 0;
    const lastZ = (this.window.size[2] - 1) | 0;
    for (let n = 0; n < end; n += 2) {
      const x = (places[n] & 0xffff) - 1;
      const y = (places[n] >> 16) - 1;
      const z = (places[n | 1] - 1) | 0;
      if ((((x >> 2) - firstX) | (lastX - (x >> 2)) | y | (lastY - (y >> 2)) | z | (lastZ - (z >> 2))) < 0)
        continue;
      const cell =
        (((Math.imul(z >> 2, wordsPerLayer) + Math.imul(y >> 2, wordsPerRow)) << 5) + (x >> 2)) | 0;
      const shape = shapes[cell];
      shapes[cell] = shape | (1 << (((y & 3) << 2) | (x & 3))) | (0x10000 << (z & 3));
      if (shape === 0) hitCells.push(cell);
    }
  }

  weigh(x: number, y: number, z: number, weight: number, measured: number): void {
    this.weights.pushCell(x, y, z);
    this.weights.push(weight);
    this.weights.push(measured);
  }
}
