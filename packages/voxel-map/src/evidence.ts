import type { Ring } from "./ring.ts";

const UNKNOWN = 0;
const FREE = 1;
/** A hit voxel counts down to FREE, once for each frame that shows it to be empty. */
const JUST_HIT = FREE + 3;
/** Flags an occupied voxel that a ray of this frame went through. */
const CROSSED = 0x80;
/** Keeps rounding from taking a ray out of the window, in cells. */
const EDGE = 1e-3;

/**
 * The mapper's own view of the window, which it fills without holding the map's lock.
 * Points are in cells, from the window's lowest corner.
 */
export class Evidence {
  readonly cells: Uint8Array;
  /** One bit for each cell that has become free, or occupied, and is not published yet. */
  readonly newlyFree: Int32Array;
  readonly newlyOccupied: Int32Array;
  private crossed: Int32Array = new Int32Array(4096);
  private crossedCount: number = 0;
  /** Start (0–2), direction (3–5), and the stretch to clear (6, 7); an array, so that no number is boxed. */
  readonly ray: Float64Array = new Float64Array(8);
  /** 2³² ÷ the storage size on each axis: in this fixed point, integer overflow is the ring's wrap-around. */
  private readonly unit: Float64Array;

  constructor(readonly window: Ring) {
    this.cells = new Uint8Array(window.cells);
    this.newlyFree = new Int32Array(window.cells / 32);
    this.newlyOccupied = new Int32Array(window.cells / 32);
    this.unit = Float64Array.from(window.bits, (bits) => 2 ** (32 - bits));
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

  /**
   * Bresenham's line in 3-D along `ray`: one voxel for each step on the longest axis. The error terms start
   * from the true ray, not from a voxel's centre, so every voxel missed is one that the ray passes through.
   */
  trace(): void {
    const { ray, cells, unit } = this;
    const { size, origin, bits } = this.window;
    let from = ray[6];
    let to = ray[7];
    let longest = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const heading = ray[3 + axis];
      const toLow = EDGE - ray[axis];
      const toHigh = size[axis] - EDGE - ray[axis];
      if (toLow > 0 || toHigh < 0) return;
      const room = heading > 0 ? toHigh : toLow;
      if (Math.abs(heading) * to > Math.abs(room)) to = room / heading;
      if (to < from) return;
      if (Math.abs(heading) > Math.abs(ray[3 + longest])) longest = axis;
    }
    const pace = ray[3 + longest];
    const perStep = 1 / Math.abs(pace);
    const entry = ray[longest] + pace * from - 0.5;
    from += (pace > 0 ? Math.ceil(entry) - entry : entry - Math.floor(entry)) * perStep;

    let x = (origin[0] << (32 - bits[0])) + (((ray[0] + ray[3] * from) * unit[0]) | 0);
    let y = (origin[1] << (32 - bits[1])) + (((ray[1] + ray[4] * from) * unit[1]) | 0);
    let z = (origin[2] << (32 - bits[2])) + (((ray[2] + ray[5] * from) * unit[2]) | 0);
    const stepX = (ray[3] * perStep * unit[0]) | 0;
    const stepY = (ray[4] * perStep * unit[1]) | 0;
    const stepZ = (ray[5] * perStep * unit[2]) | 0;
    const dropX = 32 - bits[0];
    const dropY = dropX - bits[1];
    const dropZ = dropY - bits[2];
    const maskY = ((1 << bits[1]) - 1) << bits[0];
    const maskZ = ((1 << bits[2]) - 1) << (bits[0] + bits[1]);
    x |= 0;
    y |= 0;
    z |= 0;
    for (let steps = Math.floor((to - from) * Math.abs(pace)) | 0; steps >= 0; steps--) {
      const index = (x >>> dropX) | ((y >>> dropY) & maskY) | ((z >>> dropZ) & maskZ);
      if (cells[index] !== FREE) this.miss(index);
      x = (x + stepX) | 0;
      y = (y + stepY) | 0;
      z = (z + stepZ) | 0;
    }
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
