import type { View } from "./view.ts";

/** Radians by which every outline grows, so that rounding opens no crack between neighbours. */
const EDGE_SLACK = 1e-9;

/** The product of a fixed vector with the ray of pixel (u, v): `base + u * perColumn + v * perRow`. */
export class Ramp {
  base = NaN;
  perColumn = NaN;
  perRow = NaN;

  set({ corner, perColumn, perRow }: View, x: number, y: number, z: number): this {
    this.base = x * corner[0] + y * corner[1] + z * corner[2];
    this.perColumn = x * perColumn[0] + y * perColumn[1] + z * perColumn[2];
    this.perRow = x * perRow[0] + y * perRow[1] + z * perRow[2];
    return this;
  }
}

/** An image of inverse depths, in which planes are linear, and a convex selection of its pixels to draw on. */
export class Canvas {
  readonly width: number;
  readonly pixels: Float32Array;
  /** The selection holds columns `first[v]` to `last[v]` of each row v from `top` to `bottom`. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  top = 0;
  bottom = 0;
  private readonly ramp = new Ramp();

  constructor(readonly view: View) {
    const { width, height } = view.intrinsics;
    this.width = width;
    this.pixels = new Float32Array(width * height);
    this.first = new Int32Array(height);
    this.last = new Int32Array(height);
  }

  /** Selects the rectangle that the view has framed. */
  select(): void {
    const { left, right, top, bottom } = this.view;
    this.top = top;
    this.bottom = bottom;
    for (let v = top; v <= bottom; v++) {
      this.first[v] = left;
      this.last[v] = right;
    }
  }

  /** Keeps the pixels whose rays have no negative product with the vector; false if none is left. */
  keep(x: number, y: number, z: number): boolean {
    const { first, last } = this;
    const { base, perColumn, perRow } = this.ramp.set(this.view, x, y, z);
    const offset = base + EDGE_SLACK * (Math.abs(x) + Math.abs(y) + Math.abs(z));
    let top = this.bottom + 1;
    let bottom = -1;
    for (let v = this.top; v <= this.bottom; v++) {
      const atZero = offset + v * perRow;
      const keepsFirst = atZero + first[v] * perColumn >= 0;
      const keepsLast = atZero + last[v] * perColumn >= 0;
      if (first[v] > last[v] || !(keepsFirst || keepsLast)) {
        last[v] = -1;
        continue;
      }
      if (!keepsFirst) first[v] = Math.ceil(-atZero / perColumn);
      else if (!keepsLast) last[v] = Math.floor(-atZero / perColumn);
      if (bottom < 0) top = v;
      bottom = v;
    }
    this.top = top;
    this.bottom = bottom;
    return bottom >= 0;
  }

  /** Draws, on the selection, the plane of the offsets from the eye whose product with the vector is 1. */
  fillPlane(x: number, y: number, z: number): void {
    const { pixels, width, first, last } = this;
    const { base, perColumn, perRow } = this.ramp.set(this.view, x, y, z);
    for (let v = this.top; v <= this.bottom; v++) {
      let inverse = base + v * perRow + first[v] * perColumn;
      for (let at = v * width + first[v], end = v * width + last[v]; at <= end; at++) {
        if (inverse > pixels[at]) pixels[at] = inverse;
        inverse += perColumn;
      }
    }
  }
}
