import { z } from "zod";
import {
  ACCELERATION,
  JERK,
  KNOT_STRIDE,
  quadratic,
  VELOCITY,
  type State,
  type Trajectory,
} from "./trajectory.ts";

const positive = z.number().positive();
const perAxis = z.tuple([positive, positive, positive]).readonly();

export const limitsSchema = z
  .object({
    velocity: perAxis,
    acceleration: perAxis,
    jerk: perAxis,
    descentAcceleration: positive,
  })
  .readonly();

/** Magnitudes on each world axis. Downward acceleration is also held to `descentAcceleration`. */
export type Limits = z.infer<typeof limitsSchema>;

/** The limits of one axis, with acceleration in [−backward, forward]. */
export interface AxisLimits {
  readonly velocity: number;
  readonly forward: number;
  readonly backward: number;
  readonly jerk: number;
}

const TOLERANCE = 1e-6;

export function axisLimits(limits: Limits, axis: number): AxisLimits {
  const forward = limits.acceleration[axis];
  const backward = axis === 2 ? Math.min(forward, limits.descentAcceleration) : forward;
  return { velocity: limits.velocity[axis], forward, backward, jerk: limits.jerk[axis] };
}

/** The velocity at which acceleration is zero, if it is taken away at the jerk limit. */
export function settledVelocity(velocity: number, acceleration: number, jerk: number): number {
  return velocity + (acceleration * Math.abs(acceleration)) / (2 * jerk);
}

/** Whether any motion from this state keeps the limits, to half the tolerance of `keepsLimits`. */
export function canKeepLimits(start: State, axis: number, limits: AxisLimits): boolean {
  const slack = 1 + TOLERANCE / 2;
  const v = start.velocity[axis];
  const a = start.acceleration[axis];
  const fastest = Math.max(Math.abs(v), Math.abs(settledVelocity(v, a, limits.jerk)));
  return fastest <= limits.velocity * slack && a <= limits.forward * slack && -a <= limits.backward * slack;
}

/** Exact in continuous time, to a relative tolerance of 10⁻⁶. False if any number is not finite. */
export function keepsLimits({ knots }: Trajectory, limits: Limits): boolean {
  for (let i = 0; i < knots.length; i++) if (!Number.isFinite(knots[i])) return false;
  for (let axis = 0; axis < 3; axis++) {
    const bounds = axisLimits(limits, axis);
    for (let row = 0; row < knots.length; row += KNOT_STRIDE) {
      if (!(loadOfSegment(knots, row, axis, bounds) <= 1 + TOLERANCE)) return false;
    }
  }
  return true;
}

/** The largest share of any limit that a segment uses on one axis. */
function loadOfSegment(knots: Float64Array, row: number, axis: number, limits: AxisLimits): number {
  const end = row + KNOT_STRIDE < knots.length ? knots[row + KNOT_STRIDE] : knots[row];
  // On a clock such as Unix time, rounding alone can lengthen a segment enough to cross a limit.
  const duration = Math.max(end - knots[row] - Number.EPSILON * Math.abs(end), 0);
  const v = row + VELOCITY + axis;
  const a = knots[row + ACCELERATION + axis];
  const j = knots[row + JERK + axis];
  const turn = a * j < 0 ? Math.min(-a / j, duration) : 0;
  const speed = Math.max(
    Math.abs(knots[v]),
    Math.abs(quadratic(knots, v, turn)),
    Math.abs(quadratic(knots, v, duration)),
  );
  return Math.max(
    speed / limits.velocity,
    Math.max(a, a + j * duration) / limits.forward,
    -Math.min(a, a + j * duration) / limits.backward,
    Math.abs(j) / limits.jerk,
  );
}
