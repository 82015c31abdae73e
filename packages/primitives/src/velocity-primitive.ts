import { scale, subtract, type Path, type Vec3 } from "@goshawk/geometry";
import type { Limits } from "./limits.ts";

/** The paper's N for velocity-controlled primitives. */
export const VELOCITY_STEPS = 15;

/** `VELOCITY_STEPS` steps of length `dt` from `start`, each with the input `velocity`. */
export interface VelocityPrimitive {
  readonly start: Vec3;
  readonly velocity: Vec3;
  readonly dt: number;
}

/**
 * One primitive between each pair of successive, distinct waypoints, at the smallest feasible dt.
 * Of all inputs with a given sum, equal ones have the least Σ‖v‖², so this QP needs no solver.
 */
export function velocityPrimitives(path: Path, limits: Limits): VelocityPrimitive[] {
  const primitives: VelocityPrimitive[] = [];
  for (let i = 1; i < path.length; i++) {
    const step = subtract(path[i], path[i - 1]);
    const duration = Math.max(...step.map((offset, axis) => Math.abs(offset) / limits.velocity[axis]));
    if (duration === 0) continue;
    primitives.push({
      start: path[i - 1],
      velocity: scale(step, 1 / duration),
      dt: duration / VELOCITY_STEPS,
    });
  }
  return primitives;
}
