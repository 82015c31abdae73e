import { smallestPositiveRoot, type Vec3 } from "@goshawk/geometry";
import { JERK_STEPS } from "./jerk-basis.ts";
import { axisLimits, type Limits } from "./limits.ts";
import type { State } from "./trajectory.ts";

/** The paper's bound: the longest time that any axis needs at constant velocity, acceleration or jerk, over N. */
export function dtLowerBound(start: State, end: Vec3, limits: Limits): number {
  let time = 0;
  for (let axis = 0; axis < 3; axis++) {
    const offset = end[axis] - start.position[axis];
    if (offset === 0) continue;
    const { velocity, forward, backward, jerk } = axisLimits(limits, axis);
    const gap = Math.abs(offset);
    const v = Math.sign(offset) * start.velocity[axis];
    const a = Math.sign(offset) * start.acceleration[axis];
    time = Math.max(
      time,
      gap / velocity,
      smallestPositiveRoot(-gap, v, (offset > 0 ? forward : backward) / 2, 0),
      smallestPositiveRoot(-gap, v, a / 2, jerk / 6),
    );
  }
  return time / JERK_STEPS;
}
