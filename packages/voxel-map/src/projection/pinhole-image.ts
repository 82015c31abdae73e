import type { Intrinsics } from "@goshawk/geometry";
import type { RangeImage } from "./range-image.ts";

/** A depth image. Depth is along the sensor's x axis. */
export class PinholeImage implements RangeImage {
  readonly width: number;
  readonly height: number;
  readonly isAllRound: boolean = false;
  readonly pixelAngle: number;
  readonly resolution: number;
  readonly depth: Float64Array = new Float64Array(1);

  constructor(
    private readonly intrinsics: Intrinsics,
    readonly returns: Float32Array,
    readonly clear: Float32Array,
  ) {
    this.width = intrinsics.width;
    this.height = intrinsics.height;
    this.resolution = this.pixelAngle = 1 / Math.min(intrinsics.fx, intrinsics.fy);
  }

  project(x: number, y: number, z: number): number {
    const { width, height, fx, fy, cx, cy } = this.intrinsics;
    const u = cx + 0.5 - (fx * y) / x;
    const v = cy + 0.5 - (fy * z) / x;
    this.depth[0] = x;
    return x > 0 && u >= 0 && u < width && v >= 0 && v < height ? (v | 0) * width + (u | 0) : -1;
  }

  directionOf(u: number, v: number, ray: Float64Array): void {
    const { fx, fy, cx, cy } = this.intrinsics;
    ray[0] = 1;
    ray[1] = (cx - u) / fx;
    ray[2] = (cy - v) / fy;
  }
}
