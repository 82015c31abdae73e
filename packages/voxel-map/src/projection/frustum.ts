import { add, scale, type Intrinsics, type Vec3 } from "@goshawk/geometry";
import type { RowCutter } from "./range-image.ts";
import type { SensorView } from "./sensor-view.ts";

/** Stands in for the zero slope of a face that runs along the rows. */
const ALMOST_ZERO = 1e-12;

/** The pyramid that a camera sees, cut into rows of cells. */
export class Frustum implements RowCutter {
  from: number = 0;
  to: number = 0;
  /** For each face, a, b and c of the x = a + b·y + c·z at which a row meets it. */
  private readonly entries: number[] = [];
  private readonly exits: number[] = [];

  constructor(
    { eye, forward, left, up }: SensorView,
    { width, height, fx, fy, cx, cy }: Intrinsics,
    range: number,
    voxel: number,
  ) {
    const addFace = ([x, y, z]: Vec3, offset: number): void => {
      const slope = x || ALMOST_ZERO;
      const a = eye[0] - 0.5 - (offset + y * (0.5 - eye[1]) + z * (0.5 - eye[2])) / slope;
      (slope > 0 ? this.entries : this.exits).push(a, -y / slope, -z / slope);
    };
    addFace(add(scale(forward, cx + 0.5), scale(left, -fx)), 0);
    addFace(add(scale(forward, width - 0.5 - cx), scale(left, fx)), 0);
    addFace(add(scale(forward, cy + 0.5), scale(up, -fy)), 0);
    addFace(add(scale(forward, height - 0.5 - cy), scale(up, fy)), 0);
    addFace(scale(forward, -voxel * voxel), range);
  }

  cutRow(from: number, to: number, y: number, z: number): boolean {
    const { entries, exits } = this;
    let first = from;
    let last = to - 1;
    for (let i = 0; i < entries.length; i += 3) {
      const x = entries[i] + entries[i + 1] * y + entries[i + 2] * z;
      if (x > first) first = x;
    }
    for (let i = 0; i < exits.length; i += 3) {
      const x = exits[i] + exits[i + 1] * y + exits[i + 2] * z;
      if (x < last) last = x;
    }
    if (first > last) return false;
    this.from = Math.ceil(first) | 0;
    this.to = (last | 0) + 1;
    return this.from < this.to;
  }
}
