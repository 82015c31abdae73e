import type { Pose } from "./pose.ts";

/** A pinhole camera. Pixel (0, 0) is the centre of the top left pixel. */
export interface Intrinsics {
  readonly width: number;
  readonly height: number;
  readonly fx: number;
  readonly fy: number;
  readonly cx: number;
  readonly cy: number;
}

/** Pixel (u, v) looks along (1, (cx - u) / fx, (cy - v) / fy) in the sensor's frame. */
export interface DepthFrame {
  readonly kind: "depth";
  /** When it was taken, in seconds. */
  readonly time: number;
  /** The sensor in the world: x forward, y left, z up. */
  readonly pose: Pose;
  readonly intrinsics: Intrinsics;
  /**
   * Metres along x, row by row. +Infinity: no return within range. -Infinity: the view is blocked, as by the airframe.
   * NaN, 0 or negative: blank, which may be the sky or a surface that could not be measured.
   */
  readonly depth: Float32Array;
}

export interface CloudFrame {
  readonly kind: "cloud";
  readonly time: number;
  readonly pose: Pose;
  /** x, y, z of each return, in the sensor's frame. */
  readonly points: Float32Array;
}

export type SensorFrame = DepthFrame | CloudFrame;

/** Square pixels around a central axis; `horizontalFov` is in radians. */
export function pinhole(width: number, height: number, horizontalFov: number): Intrinsics {
  const focal = width / 2 / Math.tan(horizontalFov / 2);
  return { width, height, fx: focal, fy: focal, cx: (width - 1) / 2, cy: (height - 1) / 2 };
}
