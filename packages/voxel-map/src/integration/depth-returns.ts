import type { DepthFrame } from "@goshawk/geometry";
import { isExact, type SensorModel } from "../measurement/sensor-model.ts";
import type { SensorView } from "../projection/sensor-view.ts";
import type { Evidence } from "./evidence.ts";

/** A floor often lies on a voxel's face, and rounding would scatter exact returns over two layers. In quarters. */
const SINK = 1e-4;

/** Marks the place of every return within range. No pixel is skipped, so nothing thin is lost. */
export function markReturns(
  evidence: Evidence,
  frame: DepthFrame,
  view: SensorView,
  sensor: SensorModel,
): void {
  const places = new Int32Array(2 * frame.intrinsics.width + 2);
  for (let v = 0; v < frame.intrinsics.height; v++)
    evidence.markReturns(places, placesOfRow(frame, view, sensor, v, places));
}

/** Lists the quarters that a row's returns lie in, as the evidence takes them and without neighbouring repeats. */
function placesOfRow(
  { depth, intrinsics }: DepthFrame,
  { eye, forward, left, up }: SensorView,
  sensor: SensorModel,
  v: number,
  places: Int32Array,
): number {
  const { width, fx, fy, cx, cy } = intrinsics;
  const { range } = sensor;
  // One quarter more, so that truncating toward zero cannot carry a point just outside the window into it.
  const eyeX = 4 * eye[0] + 1;
  const eyeY = 4 * eye[1] + 1;
  const eyeZ = 4 * eye[2] + 1 - (isExact(sensor) ? SINK : 0);
  const stepX = (-4 * left[0]) / fx;
  const stepY = (-4 * left[1]) / fx;
  const stepZ = (-4 * left[2]) / fx;
  let rayX = 4 * (forward[0] + (up[0] * (cy - v)) / fy) - cx * stepX;
  let rayY = 4 * (forward[1] + (up[1] * (cy - v)) / fy) - cx * stepY;
  let rayZ = 4 * (forward[2] + (up[2] * (cy - v)) / fy) - cx * stepZ;
  let count = 0;
  let lastPlan = 0;
  let lastZ = 0;
  for (
    let pixel = v * width, end = pixel + width;
    pixel < end;
    pixel++, rayX += stepX, rayY += stepY, rayZ += stepZ
  ) {
    const d = depth[pixel];
    if (!(d <= range && d > 0)) continue;
    const x = (eyeX + rayX * d) | 0;
    const y = (eyeY + rayY * d) | 0;
    const z = (eyeZ + rayZ * d) | 0;
    if ((x | y | z) >>> 13 !== 0) continue;
    const plan = x | (y << 16);
    places[count] = plan;
    places[count | 1] = z;
    // Moves on if the place is new. A branch here would be mispredicted at every edge.
    count = (count + (((0 - ((plan ^ lastPlan) | (z ^ lastZ))) >>> 30) & 2)) | 0;
    lastPlan = plan;
    lastZ = z;
  }
  return count;
}
