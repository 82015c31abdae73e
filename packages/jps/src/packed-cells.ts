/** Blocked bytes before and after the cells, so that a read around any cell stays in the buffer. */
const MARGIN_BYTES = 8;

/**
 * One bit per cell, set where blocked, inside a blocked border: no reader checks bounds.
 * A cell is known by the index of its bit. Rows start on a 32-bit word.
 */
export class PackedCells {
  readonly view: DataView;
  readonly strideY: number;
  readonly strideZ: number;
  private readonly origin: number;

  /** Every cell starts blocked. */
  constructor(
    readonly sizeX: number,
    readonly sizeY: number,
    readonly sizeZ: number,
  ) {
    this.strideY = rowBits(sizeX);
    this.strideZ = this.strideY * (sizeY + 2);
    this.origin = 8 * MARGIN_BYTES + this.strideY + this.strideZ;
    const bytes = new Uint8Array(bitCount(sizeX, sizeY, sizeZ) / 8 + 2 * MARGIN_BYTES);
    this.view = new DataView(bytes.fill(0xff).buffer);
  }

  indexOf(x: number, y: number, z: number): number {
    return this.origin + x + y * this.strideY + z * this.strideZ;
  }

  xOf(cell: number): number {
    return (cell - this.origin) % this.strideY;
  }

  yOf(cell: number): number {
    return (((cell - this.origin) % this.strideZ) / this.strideY) | 0;
  }

  zOf(cell: number): number {
    return ((cell - this.origin) / this.strideZ) | 0;
  }

  /** The cells from `cell` on along x, lowest bit first. At least 25 bits are valid; all 32 at a word's start. */
  run(cell: number): number {
    return this.view.getInt32(cell >> 3, true) >> (cell & 7);
  }

  /** The 3 × 3 cells around `cell` in the plane of x and the axis whose stride is given. */
  square(cell: number, stride: number): number {
    const left = cell - 1;
    return (this.run(left - stride) & 7) | ((this.run(left) & 7) << 3) | ((this.run(left + stride) & 7) << 6);
  }

  /** The 3 × 3 × 3 cells around `cell`, numbered like the moves that lead to them. */
  cube(cell: number): number {
    const { strideY, strideZ } = this;
    return (
      this.square(cell - strideZ, strideY) |
      (this.square(cell, strideY) << 9) |
      (this.square(cell + strideZ, strideY) << 18)
    );
  }
}

/** The bits that a grid takes with its border. */
export function bitCount(sizeX: number, sizeY: number, sizeZ: number): number {
  return rowBits(sizeX) * (sizeY + 2) * (sizeZ + 2);
}

/** A row has at least one spare bit: the border after it and before the next. */
function rowBits(sizeX: number): number {
  return 32 * (Math.floor(sizeX / 32) + 1);
}
