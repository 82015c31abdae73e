import { rotate, type Pose } from "@goshawk/geometry";
import type { RayCaster } from "@goshawk/world";

/** Stretches of a sweep. Within one, the sensor's origin and axes move on straight lines, and actors stand. */
const STRETCHES = 20;

const ray = new Float64Array(6);

/** Shortens each beam's range to the first surface on it. `poseAt` and `timeAt` take the share of the sweep that has passed. */
export function castBeams(
  caster: RayCaster,
  directions: Float32Array,
  poseAt: (share: number) => Pose,
  timeAt: (share: number) => number,
  reach: number,
  ranges: Float32Array,
): void {
  let to = matrixOf(poseAt(0));
  for (let stretch = 0, beam = 0; stretch < STRETCHES; stretch++) {
    const from = to;
    to = matrixOf(poseAt((stretch + 1) / STRETCHES));
    const time = timeAt((stretch + 0.5) / STRETCHES);
    for (; beam * STRETCHES < (stretch + 1) * ranges.length; beam++) {
      const along = (beam * STRETCHES) / ranges.length - stretch;
      const x = directions[3 * beam];
      const y = directions[3 * beam + 1];
      const z = directions[3 * beam + 2];
      for (let axis = 0; axis < 3; axis++) {
        const before = from[axis] * x + from[3 + axis] * y + from[6 + axis] * z;
        const after = to[axis] * x + to[3 + axis] * y + to[6 + axis] * z;
        ray[axis] = from[9 + axis] + along * (to[9 + axis] - from[9 + axis]);
        ray[3 + axis] = before + along * (after - before);
      }
      ranges[beam] = Math.min(ranges[beam], caster.cast(ray, reach, time));
    }
  }
}

/** The three axes, then the origin. */
function matrixOf({ position, orientation }: Pose): Float64Array {
  const axes = [
    rotate(orientation, [1, 0, 0]),
    rotate(orientation, [0, 1, 0]),
    rotate(orientation, [0, 0, 1]),
  ];
  return Float64Array.of(...axes.flat(), ...position);
}
