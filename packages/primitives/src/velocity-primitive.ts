import { norm, scale, subtract, type Path, type Vec3 } from "@goshawk/geometry";
import type { Limits } from "./limits.ts";

/** The paper's N for velocity-controlled primitives. */
export const VELOCITY_STEPS = 15;

/** Metres. A shorter leg is rounding noise, and its direction would make a corner that is not there. */
const SAME_POINT = 1e-7;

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
    if (norm(step) < SAME_POINT) continue;
    const duration = Math.max(...step.map((offset, axis) => Math.abs(offset) / limits.velocity[axis]));
    primitives.push({
      start: path[i - 1],
      velocity: scale(step, 1 / duration),
      dt: duration / VELOCITY_STEPS,
    });
  }
  return primitives;
}
