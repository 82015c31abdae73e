import type { CloudFrame } from "@goshawk/geometry";
import type { Evidence } from "./evidence.ts";
import { NOISE_MARGIN, sensorView, type SensorModel } from "./sensor-view.ts";

/** A cloud says nothing about the directions between its points, so it never frees an occupied voxel. */
export function fuseCloud(
  evidence: Evidence,
  { pose, points }: CloudFrame,
  sensor: SensorModel,
  voxel: number,
): void {
  const { window, ray } = evidence;
  const { size, origin } = window;
  const { eye, forward, left, up } = sensorView(pose, window, voxel);
  ray.set(eye);
  ray[6] = 0;
  // All hits come first, so that no ray frees a voxel which a later point of the same cloud lies in.
  for (const pass of ["hits", "rays"]) {
    for (let i = 0; i < points.length; i += 3) {
      const length = Math.sqrt(points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2);
      if (!(length > 0 && length < Infinity)) continue;
      for (let axis = 0; axis < 3; axis++) {
        ray[3 + axis] =
          (forward[axis] * points[i] + left[axis] * points[i + 1] + up[axis] * points[i + 2]) / length;
      }
      if (pass === "rays") {
        const seen = Math.min(length, sensor.range);
        ray[7] = seen - NOISE_MARGIN * sensor.noise * seen * seen;
        evidence.trace();
      } else if (length <= sensor.range) {
        const x = Math.floor(eye[0] + ray[3] * length);
        const y = Math.floor(eye[1] + ray[4] * length);
        const z = Math.floor(eye[2] + ray[5] * length);
        if (x < 0 || y < 0 || z < 0 || x >= size[0] || y >= size[1] || z >= size[2]) continue;
        evidence.hit(window.index(x + origin[0], y + origin[1], z + origin[2]));
      }
    }
  }
  evidence.settle(() => false);
}
