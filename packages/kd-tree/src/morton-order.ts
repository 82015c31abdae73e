import { bound, type Coordinates } from "./bounds.ts";

/** Bits of a cell's index on each axis, and of a digit in the radix sort: three digits make a code. */
const BITS = 10;
const CELLS = 1 << BITS;

/** Each cell index with two zeros put before every bit, so that three of them interleave. */
const SPREAD = Int32Array.from({ length: CELLS }, (_, cell) => parseInt(cell.toString(2), 8));

/**
 * Points in Z-order. Each bit of a code halves the space along one axis, so one radix sort does the
 * partitioning of thirty levels of a midpoint k-d tree, with no comparison to mispredict.
 */
export class MortonOrder {
  readonly ids: Int32Array;
  readonly codes: Int32Array;

  private readonly points: Coordinates;
  private readonly spareIds: Int32Array;
  private readonly spareCodes: Int32Array;
  private readonly offsets = new Int32Array(CELLS);
  /** The least x, y and z of the range being sorted, then cells per unit of length. */
  private readonly grid = new Float64Array(6);

  constructor(points: Coordinates) {
    const size = points.length / 3;
    const memory = new Int32Array(4 * size);
    this.points = points;
    this.ids = memory.subarray(0, size);
    this.codes = memory.subarray(size, 2 * size);
    this.spareIds = memory.subarray(2 * size, 3 * size);
    this.spareCodes = memory.subarray(3 * size);
    for (let i = 0; i < size; i++) memory[i] = i;
  }

  /** Gives the points in [from, to) new codes, on a grid fitted to them alone, and sorts them. */
  sort(from: number, to: number): void {
    const { ids, codes, spareIds, spareCodes } = this;
    this.fitGrid(from, to);
    this.encodeIntoSpares(from, to);
    this.sortByDigit(from, to, 0, spareCodes, spareIds, codes, ids);
    this.sortByDigit(from, to, BITS, codes, ids, spareCodes, spareIds);
    this.sortByDigit(from, to, 2 * BITS, spareCodes, spareIds, codes, ids);
  }

  /** Where the highest bit that varies in a sorted range turns from 0 to 1. */
  split(from: number, to: number): number {
    const { codes } = this;
    const bit = 1 << (31 - Math.clz32(codes[from] ^ codes[to - 1]));
    let low = from;
    let high = to - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (codes[middle] & bit) high = middle;
      else low = middle;
    }
    return high;
  }

  private fitGrid(from: number, to: number): void {
    const { points, ids, grid } = this;
    bound(points, ids, from, to, grid, 0);
    grid[3] = (CELLS - 0.5) / Math.max(grid[3] - grid[0], grid[4] - grid[1], grid[5] - grid[2]);
  }

  private encodeIntoSpares(from: number, to: number): void {
    const { points, ids, spareIds, spareCodes } = this;
    const [minX, minY, minZ, scale] = this.grid;
    for (let i = from; i < to; i++) {
      const id = ids[i];
      const x = SPREAD[((points[3 * id] - minX) * scale) | 0];
      const y = SPREAD[((points[3 * id + 1] - minY) * scale) | 0];
      const z = SPREAD[((points[3 * id + 2] - minZ) * scale) | 0];
      spareCodes[i] = (x << 2) | (y << 1) | z;
      spareIds[i] = id;
    }
  }

  private sortByDigit(
    from: number,
    to: number,
    shift: number,
    codes: Int32Array,
    ids: Int32Array,
    sortedCodes: Int32Array,
    sortedIds: Int32Array,
  ): void {
    const offsets = this.offsets.fill(0);
    for (let i = from; i < to; i++) offsets[(codes[i] >> shift) & (CELLS - 1)]++;
    for (let digit = 0, next = from; digit < CELLS; digit++) {
      const count = offsets[digit];
      offsets[digit] = next;
      next += count;
    }
    for (let i = from; i < to; i++) {
      const code = codes[i];
      const at = offsets[(code >> shift) & (CELLS - 1)]++;
      sortedCodes[at] = code;
      sortedIds[at] = ids[i];
    }
  }
}
