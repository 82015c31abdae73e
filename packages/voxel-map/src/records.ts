import type { Cell } from "./box.ts";
import { VAGUEST } from "./grades.ts";
import type { Ring } from "./ring.ts";
import { WHOLE_VOXEL, type Shape } from "./shape.ts";

export const FULL_EVIDENCE = 63;

/** A voxel's shape, the evidence that it is occupied, and the grade of the noise that the shape was measured with. */
export function recordOf(shape: Shape, evidence: number, grade: number): number {
  return shape | (evidence << 20) | (grade << 26);
}

export function evidenceIn(record: number): number {
  return (record >> 20) & FULL_EVIDENCE;
}

export function gradeIn(record: number): number {
  return record >> 26;
}

const LOST = recordOf(WHOLE_VOXEL, FULL_EVIDENCE, VAGUEST);
const BRICK_CELLS = 64;
/** Bricks for what lies outside the window: about a hectare of ground at 0.1 m. */
const SPARE_BRICKS = 2 ** 16;

/**
 * One record for each voxel that holds returns. Surfaces are sparse, so records come in bricks of 4 × 4 × 4 from a pool.
 * When it runs out, the oldest brick outside the window is taken back, and its voxels count as whole.
 */
export class Records {
  private readonly maskX: number;
  private readonly maskY: number;
  private readonly maskZ: number;
  private readonly shiftY: number;
  private readonly shiftZ: number;
  /** The next brick to hand out. */
  private readonly hand: Int32Array;
  /** For each place in the memory its brick, and for each brick its place; both plus one, or zero. */
  private readonly directory: Int32Array;
  private readonly places: Int32Array;
  private readonly pool: Int32Array;

  static wordsFor(window: Ring, memory: Ring): number {
    return 1 + placesIn(memory) + (1 + BRICK_CELLS) * bricksFor(window, memory);
  }

  constructor(
    private readonly window: Ring,
    memory: Ring,
    words: Int32Array,
  ) {
    const bits = brickBits(memory);
    [this.maskX, this.maskY, this.maskZ] = bits.map((count) => (1 << count) - 1);
    this.shiftY = bits[0] | 0;
    this.shiftZ = (bits[0] + bits[1]) | 0;
    const [places, bricks] = [placesIn(memory), bricksFor(window, memory)];
    this.hand = words.subarray(0, 1);
    this.directory = words.subarray(1, 1 + places);
    this.places = words.subarray(1 + places, 1 + places + bricks);
    this.pool = words.subarray(1 + places + bricks);
  }

  /** Stale unless the voxel is occupied, or awaits confirmation. */
  get(i: number, j: number, k: number): number {
    const brick = this.directory[this.placeOf(i, j, k)];
    return (brick === 0 ? 0 : this.pool[slotOf(brick, i, j, k)]) || LOST;
  }

  /** The voxel must be in the window. */
  set(i: number, j: number, k: number, record: number): void {
    const place = this.placeOf(i, j, k);
    this.pool[slotOf(this.directory[place] || this.allocate(place), i, j, k)] = record;
  }

  private placeOf(i: number, j: number, k: number): number {
    return (
      (((k >> 2) & this.maskZ) << this.shiftZ) |
      (((j >> 2) & this.maskY) << this.shiftY) |
      ((i >> 2) & this.maskX)
    );
  }

  private allocate(place: number): number {
    const { hand, places, directory } = this;
    let brick = hand[0];
    while (places[brick] !== 0 && this.isInWindow(places[brick] - 1)) brick = (brick + 1) % places.length;
    hand[0] = (brick + 1) % places.length;
    if (places[brick] !== 0) {
      directory[places[brick] - 1] = 0;
      this.pool.fill(0, BRICK_CELLS * brick, BRICK_CELLS * (brick + 1));
    }
    places[brick] = place + 1;
    return (directory[place] = brick + 1);
  }

  private isInWindow(place: number): boolean {
    const { origin, size } = this.window;
    return (
      ((place - (origin[0] >> 2)) & this.maskX) < bricksAcross(size[0]) &&
      (((place >> this.shiftY) - (origin[1] >> 2)) & this.maskY) < bricksAcross(size[1]) &&
      (((place >> this.shiftZ) - (origin[2] >> 2)) & this.maskZ) < bricksAcross(size[2])
    );
  }
}

function slotOf(brick: number, i: number, j: number, k: number): number {
  return ((brick - 1) << 6) | ((k & 3) << 4) | ((j & 3) << 2) | (i & 3);
}

function brickBits({ bits }: Ring): Cell {
  return [Math.max(bits[0] - 2, 0), Math.max(bits[1] - 2, 0), Math.max(bits[2] - 2, 0)];
}

function bricksAcross(cells: number): number {
  return (cells >> 2) + 2;
}

function placesIn(memory: Ring): number {
  return brickBits(memory).reduce((places, bits) => places << bits, 1);
}

function bricksFor({ size }: Ring, memory: Ring): number {
  const inWindow = size.reduce((bricks, cells) => bricks * bricksAcross(cells), 1);
  return Math.min(placesIn(memory), inWindow + SPARE_BRICKS);
}
