import type { DepthFrame, SensorFrame } from "@goshawk/geometry";
import type { ReturnFilter } from "@goshawk/voxel-map";
import { OVERREACH, type View } from "./view.ts";

/** Between the samples of an image: 17 cm at 10 m. In radians. */
const PITCH = 0.017;

/** What a cell of the grid shows. */
export const BLANK = 0;
export const BLOCKED = 1;
export const FAR = 2;
export const GROUND = 3;
export const SOLID = 4;

/** The present frame on a coarse grid of directions. Points are offsets from the eye along the world's axes. */
export class Samples {
  columns: number = 0;
  rows: number = 0;
  /** The angle between neighbours. */
  pitch: number = PITCH;
  kind: Uint8Array = new Uint8Array(0);
  depth: Float32Array = new Float32Array(0);
  x: Float32Array = this.depth;
  y: Float32Array = this.depth;
  z: Float32Array = this.depth;
  view!: View;
  private stride: number = 1;

  constructor(private readonly filter: ReturnFilter) {}

  take(frame: SensorFrame, view: View, nearest: Int32Array): void {
    const { width, height, pixelAngle } = view.image;
    this.view = view;
    this.stride = Math.min(Math.max(Math.round(PITCH / pixelAngle), 1), width, height);
    this.pitch = this.stride * pixelAngle;
    this.columns = Math.floor(width / this.stride);
    this.rows = Math.floor(height / this.stride);
    const size = this.columns * this.rows;
    if (this.kind.length !== size) {
      this.kind = new Uint8Array(size);
      [this.depth, this.x, this.y, this.z] = [0, 1, 2, 3].map(() => new Float32Array(size));
    }
    if (frame.kind === "cloud") this.takeCloud(frame.points, nearest);
    else for (let row = 0; row < this.rows; row++) this.takeRow(frame, row);
  }

  /** The cell that shows the point at this offset from the eye, or -1. */
  cellOf(x: number, y: number, z: number): number {
    const { view, stride, columns } = this;
    const pixel = view.pixelOf(x, y, z);
    const v = Math.floor(pixel / view.image.width);
    const column = Math.floor((pixel - v * view.image.width) / stride);
    const row = Math.floor(v / stride);
    return pixel >= 0 && column < columns && row < this.rows ? row * columns + column : -1;
  }

  /** Neighbours at this depth that differ by more lie on different surfaces. */
  stepAt(depth: number): number {
    return 0.12 + 1.5 * this.pitch * depth + 1.2 * this.view.deviationAt(depth);
  }

  private takeRow(frame: DepthFrame, row: number): void {
    const { stride, columns, filter, kind } = this;
    const { width, fx, fy, cx, cy } = frame.intrinsics;
    const v = row * stride + (stride >> 1);
    const up = (cy - v) / fy;
    for (let column = 0, cell = row * columns; column < columns; column++, cell++) {
      const u = column * stride + (stride >> 1);
      const depth = frame.depth[v * width + u];
      if (!this.classify(cell, depth)) continue;
      const shown = filter.classify(frame, u, v);
      if (shown === "surface") this.place(cell, depth, (depth * (cx - u)) / fx, depth * up);
      else kind[cell] = shown === "airframe" ? BLOCKED : BLANK;
    }
  }

  private takeCloud(points: Float32Array, nearest: Int32Array): void {
    const { depths } = this.view;
    for (let cell = 0; cell < depths.length; cell++) {
      const n = nearest[cell];
      if (this.classify(cell, depths[cell])) this.place(cell, points[n], points[n + 1], points[n + 2]);
    }
  }

  /** Returns whether the cell has a return to follow. */
  private classify(cell: number, depth: number): boolean {
    const isNear = depth > 0 && depth <= OVERREACH * this.filter.sensor.range;
    this.depth[cell] = depth === Infinity ? this.view.reach : depth;
    this.kind[cell] = isNear ? SOLID : depth > 0 ? FAR : depth === -Infinity ? BLOCKED : BLANK;
    return isNear;
  }

  private place(cell: number, forward: number, left: number, up: number): void {
    const { axes: m } = this.view;
    this.x[cell] = m[0] * forward + m[3] * left + m[6] * up;
    this.y[cell] = m[1] * forward + m[4] * left + m[7] * up;
    this.z[cell] = m[2] * forward + m[5] * left + m[8] * up;
  }
}
