import { bound, type Coordinates } from "./bounds.ts";

/** The most bits of a cell's index on each axis. A code is sorted as two digits. */
const MOST_BITS = 8;
const MOST_DIGITS = 1 << ((3 * MOST_BITS) / 2);
/** Working arrays for up to this many points are kept for the next build, which spares it their page faults. */
const MOST_KEPT = 1 << 16;

/** Each cell index with two zeros put before every bit, so that three of them interleave. */
const SPREAD = Int32Array.from({ length: 1 << MOST_BITS }, (_, cell) => parseInt(cell.toString(2), 8));
/** For each value of the low digit, and then of the high one, where its next point goes. */
const offsets = new Int32Array(2 * MOST_DIGITS);
/** The least x, y and z of the range being sorted, and the greatest. */
const grid = new Float64Array(6);
let kept = new Int32Array(0);

/**
 * Points in Z-order. Each bit of a code halves the space along one axis, so one radix sort does the
 * partitioning of 24 levels of a midpoint k-d tree, with no comparison to mispredict. It is valid until the next is made.
 */
export class MortonOrder {
  readonly ids: Int32Array;
  readonly codes: Int32Array;

  private readonly points: Coordinates;
  private readonly spareIds: Int32Array;
  private readonly spareCodes: Int32Array;

  constructor(points: Coordinates) {
    const size = points.length / 3;
    const memory = 4 * size <= kept.length ? kept : new Int32Array(4 * size);
    if (size <= MOST_KEPT) kept = memory;
    this.points = points;
    this.ids = memory.subarray(0, size);
    this.codes = memory.subarray(size, 2 * size);
    this.spareIds = memory.subarray(2 * size, 3 * size);
    this.spareCodes = memory.subarray(3 * size, 4 * size);
    for (let i = 0; i < size; i++) memory[i] = i;
  }

  /** Gives the points in [from, to) new codes, on a grid fitted to them alone, and sorts them. */
  sort(from: number, to: number): void {
    const { points, ids, codes, spareIds, spareCodes } = this;
    // A digit has about as many values as there are points, so counting them is never most of the work.
    const digitBits = 3 * Math.min(Math.ceil(Math.log2(to - from + 1) / 3), MOST_BITS / 2);
    const digits = 1 << digitBits;
    bound(points, ids, from, to, grid, 0);
    offsets.fill(0, 0, 2 * digits);
    this.encodeAndCount(from, to, digitBits);
    accumulate(0, digits, from);
    accumulate(digits, digits, from);
    scatter(from, to, 0, digits - 1, 0, codes, ids, spareCodes, spareIds);
    scatter(from, to, digitBits, digits - 1, digits, spareCodes, spareIds, codes, ids);
  }

  /** Where the highest bit that varies in a sorted range turns from 0 to 1. */
  split(from: number, to: number): number {
    const { codes } = this;
    const shift = 31 - Math.clz32(codes[from] ^ codes[to - 1]);
    let low = from;
    for (let length = to - from; length > 1; length -= length >> 1)
      low += (length >> 1) & (((codes[low + (length >> 1)] >> shift) & 1) - 1);
    return low + 1;
  }

  private encodeAndCount(from: number, to: number, digitBits: number): void {
    const { points, ids, codes } = this;
    const digits = 1 << digitBits;
    const minX = grid[0];
    const minY = grid[1];
    const minZ = grid[2];
    const scale =
      ((1 << ((2 * digitBits) / 3)) - 0.5) / Math.max(grid[3] - minX, grid[4] - minY, grid[5] - minZ);
    for (let i = from; i < to; i++) {
      const first = Math.imul(3, ids[i]);
      const x = SPREAD[((points[first] - minX) * scale) | 0];
      const y = SPREAD[((points[(first + 1) | 0] - minY) * scale) | 0];
      const z = SPREAD[((points[(first + 2) | 0] - minZ) * scale) | 0];
      const code = (x << 2) | (y << 1) | z;
      codes[i] = code;
      offsets[code & (digits - 1)]++;
      offsets[digits | (code >> digitBits)]++;
    }
  }
}

function accumulate(first: number, digits: number, from: number): void {
  for (let at = first, next = from; at < first + digits; at++) {
    const count = offsets[at];
    offsets[at] = next;
    next = (next + count) | 0;
  }
}

function scatter(
  from: number,
  to: number,
  shift: number,
  mask: number,
  first: number,
  codes: Int32Array,
  ids: Int32Array,
  sortedCodes: Int32Array,
  sortedIds: Int32Array,
): void {
  for (let i = from; i < to; i++) {
    const code = codes[i];
    const at = offsets[first | ((code >> shift) & mask)]++;
    sortedCodes[at] = code;
    sortedIds[at] = ids[i];
  }
}
