import { bitCount, PackedCells } from "./packed-cells.ts";

export type Cell = readonly [number, number, number];

/** Keeps every cell index a small integer. */
const MAX_BITS = 2 ** 30;

/** The search's way in to a grid's bits; not part of the package's surface. */
export const PACKED = Symbol("packed cells");

/** A box of free and blocked cells, all free at first. Everything outside it is blocked. */
export class BitGrid {
  readonly size: Cell;
  readonly [PACKED]: PackedCells;
  private readonly row: Int32Array;

  constructor(size: Cell) {
    const [x, y, z] = size;
    if (size.length !== 3 || !size.every((side) => Number.isInteger(side) && side > 0)) {
      throw new RangeError(`A grid's size must be three positive integers, not ${size.join(" × ")}.`);
    }
    if (bitCount(x, y, z) > MAX_BITS) {
      throw new RangeError(`A grid of ${size.join(" × ")} cells is too large: it would take over 128 MiB.`);
    }
    this.size = [x, y, z];
    this[PACKED] = new PackedCells(x, y, z);
    this.row = new Int32Array(Math.ceil(x / 32));
    this.load(() => undefined);
  }

  isBlocked(x: number, y: number, z: number): boolean {
    const cells = this[PACKED];
    return !this.contains(x, y, z) || (cells.run(cells.indexOf(x, y, z)) & 1) === 1;
  }

  setBlocked(x: number, y: number, z: number, blocked: boolean = true): void {
    if (!this.contains(x, y, z)) {
      throw new RangeError(`(${x}, ${y}, ${z}) is not a cell of a grid of ${this.size.join(" × ")}.`);
    }
    const { view } = this[PACKED];
    const cell = this[PACKED].indexOf(x, y, z);
    const byte = view.getUint8(cell >> 3);
    const bit = 1 << (cell & 7);
    view.setUint8(cell >> 3, blocked ? byte | bit : byte & ~bit);
  }

  /**
   * Sets every row (y, z) by calling `read`, which fills `words` with that row: cell x is bit `x & 31` of
   * `words[x >> 5]`, set where blocked. `words` arrives zeroed, and bits past the size are ignored.
   */
  load(read: (y: number, z: number, words: Int32Array) => void): void {
    const cells = this[PACKED];
    const { view, sizeX, sizeY, sizeZ } = cells;
    const words = this.row.fill(0);
    const last = words.length - 1;
    const border = sizeX % 32 === 0 ? 0 : -1 << (sizeX % 32);
    for (let z = 0; z < sizeZ; z++) {
      for (let y = 0; y < sizeY; y++) {
        read(y, z, words);
        words[last] |= border;
        const start = cells.indexOf(0, y, z) >> 3;
        for (let word = 0; word <= last; word++) {
          view.setInt32(start + 4 * word, words[word], true);
          words[word] = 0;
        }
      }
    }
  }

  private contains(x: number, y: number, z: number): boolean {
    return isIndex(x, this.size[0]) && isIndex(y, this.size[1]) && isIndex(z, this.size[2]);
  }
}

function isIndex(value: number, length: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < length;
}
