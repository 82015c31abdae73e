import type { Cell } from "./box.ts";
import type { Ring } from "./ring.ts";

/**
 * What one frame showed, gathered without holding the map's lock: one bit for each cell of the window.
 * Cells count from `corner`, and are stored row after row with no wrap-around.
 */
export class Evidence {
  readonly wordsPerRow: number;
  readonly wordsPerLayer: number;
  /** A return lies in the voxel. */
  readonly hit: Int32Array;
  /** That return is too noisy to be sure of its voxel. */
  readonly rough: Int32Array;
  /** A ray passed through it. */
  readonly crossed: Int32Array;
  /** It is occupied, yet the frame looks right through it. */
  readonly seenEmpty: Int32Array;

  constructor(readonly window: Ring) {
    const [sizeX, sizeY, sizeZ] = window.size;
    this.wordsPerRow = (sizeX + 62) >> 5;
    this.wordsPerLayer = this.wordsPerRow * sizeY;
    this.hit = new Int32Array(this.wordsPerLayer * sizeZ);
    this.rough = new Int32Array(this.hit.length);
    this.crossed = new Int32Array(this.hit.length);
    this.seenEmpty = new Int32Array(this.hit.length);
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

  /** Ignores a cell outside the window. */
  markHit(x: number, y: number, z: number, isRough: boolean): void {
    const { size } = this.window;
    if (x < this.firstX || x >= this.firstX + size[0] || y < 0 || y >= size[1] || z < 0 || z >= size[2])
      return;
    this.hit[this.wordAt(x, y, z)] |= 1 << x;
    if (isRough) this.rough[this.wordAt(x, y, z)] |= 1 << x;
  }
}
