import { boxAt, cellOf, type Box, type Cell } from "./box.ts";

/**
 * A window on the endless grid. A cell is stored at its coordinates modulo the storage size,
 * so sliding moves nothing. Rows have 32 spare cells, so a word never holds both ends of one.
 */
export class Ring {
  /** log₂ of the storage size on each axis. */
  readonly bits: Cell;
  readonly cells: number;
  private readonly maskX: number;
  private readonly maskY: number;
  private readonly maskZ: number;
  private readonly shiftY: number;
  private readonly shiftZ: number;

  /** `origin` is the window's lowest cell; it lives in the map's buffer. */
  constructor(
    readonly size: Cell,
    readonly origin: Int32Array,
  ) {
    this.bits = cellOf((axis) => Math.max(Math.ceil(Math.log2(size[axis] + (axis === 0 ? 32 : 0))), 1));
    [this.maskX, this.maskY, this.maskZ] = this.bits.map((bits) => (1 << bits) - 1);
    this.shiftY = this.bits[0];
    this.shiftZ = this.bits[0] + this.bits[1];
    this.cells = 2 ** (this.shiftZ + this.bits[2]);
  }

  get box(): Box {
    return boxAt([this.origin[0], this.origin[1], this.origin[2]], this.size);
  }

  index(x: number, y: number, z: number): number {
    return ((z & this.maskZ) << this.shiftZ) | ((y & this.maskY) << this.shiftY) | (x & this.maskX);
  }

  /** Whether one cell's bit is set; never outside the window. */
  has(layer: Int32Array, x: number, y: number, z: number): boolean {
    const { origin, size } = this;
    return (
      ((layer[this.index(x, y, z) >> 5] >>> x) & 1) !== 0 &&
      (x - origin[0]) >>> 0 < size[0] &&
      (y - origin[1]) >>> 0 < size[1] &&
      (z - origin[2]) >>> 0 < size[2]
    );
  }

  /** Cells x to x + 31 of a layer with one bit per cell; zero outside the window. */
  read(layer: Int32Array, x: number, y: number, z: number): number {
    const { origin, size } = this;
    const before = origin[0] - x;
    const within = before + size[0];
    if ((y - origin[1]) >>> 0 >= size[1] || (z - origin[2]) >>> 0 >= size[2] || before > 31 || within < 1)
      return 0;
    const row = this.index(0, y, z);
    const low = layer[(row | (x & this.maskX)) >> 5];
    const high = layer[(row | ((x + 32) & this.maskX)) >> 5];
    const word = (low >>> x) | ((high << 1) << ~x);
    return before <= 0 && within >= 32 ? word : word & bitRange(before, within);
  }

  /** The cells that two layers share, as `read` at x, x + 32 and so on, for each of `words`. */
  readRow(layer: Int32Array, other: Int32Array, x: number, y: number, z: number, words: Int32Array): void {
    const { origin, size } = this;
    const outside = (y - origin[1]) >>> 0 >= size[1] || (z - origin[2]) >>> 0 >= size[2];
    const row = this.index(0, y, z) >> 5;
    const lastWord = this.maskX >> 5;
    let before = origin[0] - x;
    let at = row | ((x >> 5) & lastWord);
    let low = layer[at] & other[at];
    for (let n = 0; n < words.length; n++, before -= 32) {
      at = row | (((x >> 5) + n + 1) & lastWord);
      const high = layer[at] & other[at];
      const within = before + size[0];
      words[n] =
        outside || before > 31 || within < 1
          ? 0
          : ((low >>> x) | ((high << 1) << ~x)) & bitRange(before, within);
      low = high;
    }
  }

  /** As `read` for `rows` values of y in each of `layers` values of z, y fastest. */
  readStack(
    layer: Int32Array,
    x: number,
    y: number,
    z: number,
    rows: number,
    layers: number,
    words: Int32Array,
  ): void {
    const { origin, size, maskY } = this;
    const before = (origin[0] - x) | 0;
    const keep = before > 31 || before + size[0] < 1 ? 0 : bitRange(before, before + size[0]);
    const rowShift = this.shiftY - 5;
    const fromMinY = (y - origin[1]) | 0;
    const sizeY = size[1];
    for (let m = 0, at = 0; m < layers; m++) {
      const mask = z + m >= origin[2] && z + m < origin[2] + size[2] ? keep : 0;
      const low = this.index(x, 0, z + m) >> 5;
      const high = this.index(x + 32, 0, z + m) >> 5;
      for (let n = 0; n < rows; n++) {
        const row = ((y + n) & maskY) << rowShift;
        const word = (layer[row | low] >>> x) | ((layer[row | high] << 1) << ~x);
        words[at++] = fromMinY + n >= 0 && fromMinY + n < sizeY ? word & mask : 0;
      }
    }
  }

  clearBits(layer: Int32Array, { min, max }: Box): void {
    for (let x = min[0] & ~31; x < max[0]; x += 32) {
      const keep = ~bitRange(min[0] - x, max[0] - x);
      for (let z = min[2]; z < max[2]; z++) {
        for (let y = min[1]; y < max[1]; y++) {
          const word = this.index(x, y, z) >> 5;
          // Writing a zero would bring its page into memory.
          if (layer[word] !== 0) layer[word] &= keep;
        }
      }
    }
  }
}

/** Bits `from` up to but not including `to`; either may lie past its end of the word. */
export function bitRange(from: number, to: number): number {
  return (from > 0 ? -1 << from : -1) & (to < 32 ? ~(-1 << to) : -1);
}
