import type { Box } from "@goshawk/voxel-map";
import type { OpenSpace } from "./open-space.ts";

/** A column is 4 × 4 cells in plan, so that one layer of it is a mask of 16 bits: cell (x, y) is bit x + 4y. */
export const COLUMN = 4;
const ALL = 0xffff;
const WEST = 0x1111;
const EAST = 0x8888;
const UNREAD = -1;

/**
 * The open space of a box as a graph. A region is a connected piece of one column, so a plain tree or wall takes
 * one node however tall the band is, and yet no gap is lost or invented. Columns are read when they are first met.
 */
export class Regions {
  /** The box's first cell, and its size in columns and layers. */
  west: number = 0;
  south: number = 0;
  bottom: number = 0;
  width: number = 0;
  depth: number = 0;
  layers: number = 0;
  /** For each region, its column, and where its masks begin. A column's regions are numbered in a row. */
  readonly columnOf: number[] = [];
  private readonly masksOf: number[] = [];
  private masks: Uint16Array = new Uint16Array(1 << 16);
  private used: number = 0;
  private first: Int32Array = new Int32Array(0);
  /** For each strip of eight columns, where their masks begin. */
  private strips: Int32Array = new Int32Array(0);

  constructor(private readonly space: OpenSpace) {}

  reset({ min, max }: Box): void {
    [this.west, this.south, this.bottom] = [min[0] & ~31, min[1] & ~3, min[2]];
    this.width = 8 * Math.ceil((max[0] - this.west) / 32);
    this.depth = Math.ceil((max[1] - this.south) / COLUMN);
    this.layers = max[2] - min[2];
    const columns = this.width * this.depth;
    if (this.first.length < columns)
      [this.first, this.strips] = [new Int32Array(2 * columns), new Int32Array(columns / 4)];
    this.first.fill(UNREAD, 0, columns);
    this.strips.fill(UNREAD, 0, columns / 8);
    this.columnOf.length = this.masksOf.length = this.used = 0;
    // A strip that is all open shares the masks at zero.
    this.allocate(this.layers).fill(ALL, 0, this.layers);
  }

  /** The first region of a column. If it has none, `columnOf` that number is another column. */
  firstIn(column: number): number {
    if (this.first[column] !== UNREAD) return this.first[column];
    const { layers } = this;
    this.first[column] = this.columnOf.length;
    if (this.strips[column >> 3] === UNREAD) this.strips[column >> 3] = this.readStrip(column & ~7);
    const strip = this.strips[column >> 3];
    const open = strip + (column & 7) * layers;
    if (strip === 0) this.add(column, 0);
    else
      for (let layer = 0; layer < layers; layer++)
        while (this.masks[open + layer] !== 0) this.add(column, this.peel(open, layer));
    return this.first[column];
  }

  maskOf(region: number, layer: number): number {
    return this.masks[this.masksOf[region] + layer];
  }

  /** The region that holds a cell, or −1. The layer is counted from the box's bottom. */
  regionAt(i: number, j: number, layer: number): number {
    const [x, y] = [(i - this.west) >> 2, (j - this.south) >> 2];
    if (x < 0 || x >= this.width || y < 0 || y >= this.depth) return -1;
    const column = y * this.width + x;
    for (let region = this.firstIn(column); this.columnOf[region] === column; region++)
      if ((this.maskOf(region, layer) >> ((i & 3) + 4 * (j & 3))) & 1) return region;
    return -1;
  }

  /** The layer nearest to `wanted` in which two regions touch, or −1. The second's column is (dx, dy) from the first's. */
  crossing(from: number, to: number, dx: number, dy: number, wanted: number): number {
    for (let n = 0; n < 2 * this.layers; n++) {
      const layer = wanted + (n & 1 ? (n + 1) >> 1 : -(n >> 1));
      if (layer < 0 || layer >= this.layers) continue;
      let edge = this.maskOf(from, layer);
      edge = dx === 0 ? spreadAcross(edge) : dx > 0 ? (edge & EAST) >> 3 : (edge & WEST) << 3;
      edge = dy === 0 ? spreadAlong(edge) : dy > 0 ? edge >> 12 : edge << 12;
      if (edge & this.maskOf(to, layer)) return layer;
    }
    return -1;
  }

  private add(column: number, masks: number): void {
    this.columnOf.push(column);
    this.masksOf.push(masks);
  }

  private readStrip(column: number): number {
    const { space, layers, used } = this;
    const i = this.west + COLUMN * (column % this.width);
    const j = this.south + COLUMN * Math.floor(column / this.width);
    const masks = this.allocate(8 * layers).fill(ALL, used, used + 8 * layers);
    let any = 0;
    for (let y = 0; y < COLUMN; y++) {
      const fenced = space.fencedBits(i, j + y);
      for (let layer = 0; layer < layers; layer++) {
        let blocked = fenced | space.map.inflatedBits(i, j + y, this.bottom + layer);
        any |= blocked;
        for (let at = used + layer; blocked !== 0; at += layers, blocked >>>= 4)
          masks[at] ^= (blocked & 15) << (4 * y);
      }
    }
    if (any === 0) this.used = used;
    return any === 0 ? 0 : used;
  }

  /** Takes the piece that holds the first cell of a layer out of a column's open cells, by a flood fill. */
  private peel(open: number, firstLayer: number): number {
    const { layers, used: piece } = this;
    const masks = this.allocate(layers).fill(0, piece, piece + layers);
    let seed = masks[open + firstLayer] & -masks[open + firstLayer];
    for (let layer = firstLayer; layer < layers;) {
      const left = masks[open + layer];
      let grown = seed & left;
      for (let last = 0; grown !== last && grown !== left;)
        grown = spreadAlong(spreadAcross((last = grown))) & left;
      masks[open + layer] ^= grown;
      masks[piece + layer] |= grown;
      layer += layer > 0 && (grown & masks[open + layer - 1]) !== 0 ? -1 : 1;
      seed = (layer > 0 ? masks[piece + layer - 1] : 0) | (layer + 1 < layers ? masks[piece + layer + 1] : 0);
    }
    return piece;
  }

  private allocate(count: number): Uint16Array {
    this.used += count;
    if (this.used <= this.masks.length) return this.masks;
    const larger = new Uint16Array(2 * this.used);
    larger.set(this.masks);
    return (this.masks = larger);
  }
}

function spreadAcross(mask: number): number {
  return mask | ((mask & ~EAST) << 1) | ((mask & ~WEST) >> 1);
}

function spreadAlong(mask: number): number {
  return mask | (mask << 4) | (mask >> 4);
}

const middles: Int8Array = new Int8Array(ALL + 1).fill(UNREAD);

/** The cell of a mask that is nearest to all the others. */
export function middleOf(mask: number): number {
  if (middles[mask] !== UNREAD) return middles[mask];
  let least = Infinity;
  for (let cell = 0; cell < 16; cell++) {
    let sum = (mask >> cell) & 1 ? 0 : Infinity;
    for (let other = 0; other < 16; other++)
      sum += ((mask >> other) & 1) * (((cell & 3) - (other & 3)) ** 2 + ((cell >> 2) - (other >> 2)) ** 2);
    if (sum < least) [least, middles[mask]] = [sum, cell];
  }
  return middles[mask];
}
