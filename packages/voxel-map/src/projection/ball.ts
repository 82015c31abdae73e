import type { Vec3 } from "@goshawk/geometry";
import type { RowCutter } from "./range-image.ts";

/** All that is within range of a sensor that may look anywhere, cut into rows of cells. */
export class Ball implements RowCutter {
  from: number = 0;
  to: number = 0;

  constructor(
    private readonly eye: Vec3,
    private readonly radius: number,
  ) {}

  cutRow(from: number, to: number, y: number, z: number): boolean {
    const { eye, radius } = this;
    const squared = radius ** 2 - (y + 0.5 - eye[1]) ** 2 - (z + 0.5 - eye[2]) ** 2;
    if (squared < 0) return false;
    this.from = Math.max(from, Math.ceil(eye[0] - 0.5 - Math.sqrt(squared))) | 0;
    this.to = Math.min(to, Math.floor(eye[0] - 0.5 + Math.sqrt(squared)) + 1) | 0;
    return this.from < this.to;
  }
}
