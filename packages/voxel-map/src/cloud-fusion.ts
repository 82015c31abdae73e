import type { CloudFrame } from "@goshawk/geometry";
import type { RayTracer } from "./ray-tracer.ts";
import { clearUpTo, preciseUpTo, sensorView, type SensorModel } from "./sensor-view.ts";

/** A cloud says nothing about the directions between its points, so it never shows a voxel to be empty. */
export function fuseCloud(
  tracer: RayTracer,
  { pose, points }: CloudFrame,
  sensor: SensorModel,
  voxel: number,
): void {
  const { evidence, ray } = tracer;
  const { eye, forward, left, up } = sensorView(pose, evidence.corner, voxel);
  const canTrace = tracer.startFrom(eye);
  const precise = preciseUpTo(sensor, voxel);
  ray[3] = 0;
  for (let i = 0; i < points.length; i += 3) {
    const length = Math.sqrt(points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2);
    if (!(length > 0 && length < Infinity)) continue;
    for (let axis = 0; axis < 3; axis++) {
      ray[axis] =
        (forward[axis] * points[i] + left[axis] * points[i + 1] + up[axis] * points[i + 2]) / length;
    }
    ray[4] = clearUpTo(Math.min(length, sensor.range), sensor);
    if (canTrace) tracer.trace();
    if (length > sensor.range) continue;
    evidence.markHit(
      Math.floor(eye[0] + ray[0] * length),
      Math.floor(eye[1] + ray[1] * length),
      Math.floor(eye[2] + ray[2] * length),
      length > precise,
    );
  }
}
