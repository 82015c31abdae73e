import { norm, type DepthFrame, type Vec3 } from "@goshawk/geometry";
import { isExact, type SensorModel } from "../measurement/sensor-model.ts";
import { fastestKernels } from "../pixels/fastest.ts";
import type { SensorView } from "../projection/sensor-view.ts";
import type { Evidence } from "./evidence.ts";

/** A floor often lies on a voxel's face, and rounding would scatter exact returns over two layers. In quarters, and in rad. */
const SINK = { eye: 1e-4, ray: 5e-7 };

/** Marks the place of every return within range. No pixel is skipped, so nothing thin is lost. */
export function markReturns(
  evidence: Evidence,
  { depth, intrinsics: { width, height, fx, fy, cx, cy } }: DepthFrame,
  { eye, forward, left, up }: SensorView,
  sensor: SensorModel,
): void {
  const sunk: Vec3 = [0, 0, isExact(sensor) ? 1 : 0];
  // The evidence takes quarters of a cell, and one more.
  const axes = [0, 1, 2].map((axis) => ({
    eye: 4 * eye[axis] + 1 - sunk[axis] * SINK.eye,
    ray:
      4 * (forward[axis] + (left[axis] * cx) / fx + (up[axis] * cy) / fy - sunk[axis] * SINK.ray * norm(up)),
    perColumn: (-4 * left[axis]) / fx,
    perRow: (-4 * up[axis]) / fy,
  }));
  const places = fastestKernels().placesOf({ depth, width, height }, sensor.range, axes);
  evidence.markReturns(places, places.length);
}
