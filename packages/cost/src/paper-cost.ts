import { dot, pathLength, type Path, type Vec3 } from "@goshawk/geometry";
import {
  JERK_STEPS,
  KNOT_STRIDE,
  stateAt,
  VELOCITY_STEPS,
  velocityPrimitives,
  type Limits,
  type Trajectory,
} from "@goshawk/primitives";
import type { Cost } from "./cost.ts";

/**
 * The three costs as the paper prints them, with the factor N in the first two. `velocityPart` runs from B
 * through the waypoints to C, and `distancePart` from C to G. Each axis is divided by its own limit.
 */
export function paperCost(
  jerkPart: Trajectory,
  velocityPart: Path,
  distancePart: Path,
  limits: Limits,
): Cost {
  return {
    jerk: JERK_STEPS * jerkEffort(jerkPart, limits),
    velocity: VELOCITY_STEPS * velocityEffort(velocityPart, limits),
    distance: pathLength(distancePart.map((point) => divide(point, limits.velocity))),
  };
}

/** Σ dt ‖j / j_max‖² over all steps. */
function jerkEffort(trajectory: Trajectory, limits: Limits): number {
  const { knots } = trajectory;
  let effort = 0;
  for (let row = 0; row + KNOT_STRIDE < knots.length; row += KNOT_STRIDE) {
    const share = divide(stateAt(trajectory, knots[row]).jerk, limits.jerk);
    effort += (knots[row + KNOT_STRIDE] - knots[row]) * dot(share, share);
  }
  return effort;
}

/** Σ dt ‖v / v_max‖² over all steps of all primitives. */
function velocityEffort(path: Path, limits: Limits): number {
  let effort = 0;
  for (const { velocity, dt } of velocityPrimitives(path, limits)) {
    const share = divide(velocity, limits.velocity);
    effort += VELOCITY_STEPS * dt * dot(share, share);
  }
  return effort;
}

function divide(value: Vec3, limit: Vec3): Vec3 {
  return [value[0] / limit[0], value[1] / limit[1], value[2] / limit[2]];
}
