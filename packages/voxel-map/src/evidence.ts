import type { Ring } from "./ring.ts";

const UNKNOWN = 0;
export const FREE = 1;
/** A hit voxel counts down to FREE, once for each frame that shows it to be empty. */
const JUST_HIT = FREE + 3;
/** Flags an occupied voxel that a ray of this frame went through. */
const CROSSED = 0x80;

/** The mapper's own view of the window, one byte for each cell, which it fills without holding the map's lock. */
export class Evidence {
  readonly cells: Uint8Array;
  /** One bit for each cell that has become free, or occupied, and is not published yet. */
  readonly newlyFree: Int32Array;
  readonly newlyOccupied: Int32Array;
  private crossed: Int32Array = new Int32Array(4096);
  private crossedCount: number = 0;

  constructor(readonly window: Ring) {
    this.cells = new Uint8Array(window.cells);
    this.newlyFree = new Int32Array(window.cells / 32);
    this.newlyOccupied = new Int32Array(window.cells / 32);
  }

  hit(index: number): void {
    const state = this.cells[index];
    if (state === JUST_HIT) return;
    this.cells[index] = JUST_HIT;
    if (state <= FREE) this.newlyOccupied[index >> 5] |= 1 << index;
  }

  /** A miss frees an unknown voxel, but never an occupied one: a ray can graze a voxel that is partly solid. */
  miss(index: number): void {
    const state = this.cells[index];
    if (state === UNKNOWN) {
      this.free(index);
    } else if (state > FREE && state < CROSSED) {
      this.cells[index] = state | CROSSED;
      if (this.crossedCount === this.crossed.length) this.crossed = doubled(this.crossed);
      this.crossed[this.crossedCount++] = index;
    }
  }

  /** Ends a frame: each occupied voxel that a ray crossed and `isEmpty` confirms takes a step toward free. */
  settle(isEmpty: (index: number) => boolean): void {
    const { cells, crossed } = this;
    for (let i = 0; i < this.crossedCount; i++) {
      const index = crossed[i];
      cells[index] &= ~CROSSED;
      if (isEmpty(index) && --cells[index] === FREE) this.free(index);
    }
    this.crossedCount = 0;
  }

  private free(index: number): void {
    this.cells[index] = FREE;
    this.newlyFree[index >> 5] |= 1 << index;
  }
}

function doubled(list: Int32Array): Int32Array {
  const longer = new Int32Array(2 * list.length);
  longer.set(list);
  return longer;
}
