import type { CloudFrame } from "@goshawk/geometry";
import type { RayTracer } from "./ray-tracer.ts";
import { NOISE_MARGIN, sensorView, type SensorModel } from "./sensor-view.ts";

/** A cloud says nothing about the directions between its points, so it never frees an occupied voxel. */
export function fuseCloud(
  tracer: RayTracer,
  { pose, points }: CloudFrame,
  sensor: SensorModel,
  voxel: number,
): void {
  const { evidence, ray } = tracer;
  const { window } = evidence;
  const { size, origin } = window;
  const { eye, forward, left, up } = sensorView(pose, window, voxel);
  const canTrace = tracer.startFrom(eye);
  ray[3] = 0;
  // All hits come first, so that no ray frees a voxel which a later point of the same cloud lies in.
  for (const pass of canTrace ? ["hits", "rays"] : ["hits"]) {
    for (let i = 0; i < points.length; i += 3) {
      const length = Math.sqrt(points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2);
      if (!(length > 0 && length < Infinity)) continue;
      for (let axis = 0; axis < 3; axis++) {
        ray[axis] =
          (forward[axis] * points[i] + left[axis] * points[i + 1] + up[axis] * points[i + 2]) / length;
      }
      if (pass === "rays") {
        const seen = Math.min(length, sensor.range);
        ray[4] = seen - NOISE_MARGIN * sensor.noise * seen * seen;
        tracer.trace();
      } else if (length <= sensor.range) {
        const x = Math.floor(eye[0] + ray[0] * length);
        const y = Math.floor(eye[1] + ray[1] * length);
        const z = Math.floor(eye[2] + ray[2] * length);
        if (x < 0 || y < 0 || z < 0 || x >= size[0] || y >= size[1] || z >= size[2]) continue;
        evidence.hit(window.index(x + origin[0], y + origin[1], z + origin[2]));
      }
    }
  }
  evidence.settle(() => false);
}
