import { settledVelocity, type AxisLimits } from "./limits.ts";
import { mergeAxes, totalDuration, type Phase, type Segment } from "./phases.ts";
import type { State } from "./trajectory.ts";

const BISECTIONS = 24;

/** The least time in which every axis can come to rest. */
export function brakingTime(start: State, axes: readonly AxisLimits[]): number {
  return Math.max(
    ...axes.map((limits, axis) =>
      totalDuration(brake(start.velocity[axis], start.acceleration[axis], limits, 1)),
    ),
  );
}

/** The quickest stop. Axes with time to spare take it, so that straight flight brakes in a straight line. */
export function brakingSegments(start: State, axes: readonly AxisLimits[]): Segment[] {
  const time = brakingTime(start, axes);
  return mergeAxes(
    axes.map((limits, axis) => brakeWithin(start.velocity[axis], start.acceleration[axis], limits, time)),
  );
}

/** Takes each axis's acceleration away at its jerk limit. */
export function settlingSegments(start: State, axes: readonly AxisLimits[]): Segment[] {
  return mergeAxes(axes.map(({ jerk }, axis) => [ramp(start.acceleration[axis], 0, jerk)]));
}

/** Brakes with the least effort that stops within `time` and keeps the velocity limit. */
function brakeWithin(v: number, a: number, limits: AxisLimits, time: number): Phase[] {
  let tooLittle = 0;
  let enough = 1;
  for (let i = 0; i < BISECTIONS; i++) {
    const effort = (tooLittle + enough) / 2;
    const keepsVelocity = Math.abs(settledVelocity(v, a, effort * limits.jerk)) <= limits.velocity;
    if (keepsVelocity && totalDuration(brake(v, a, limits, effort)) <= time) enough = effort;
    else tooLittle = effort;
  }
  return brake(v, a, limits, enough);
}

/** The time-optimal stop on a share `effort` of the limits: ramp to a deceleration, hold it, ramp to zero. */
function brake(velocity: number, acceleration: number, limits: AxisLimits, effort: number): Phase[] {
  const jerk = effort * limits.jerk;
  const sign = settledVelocity(velocity, acceleration, jerk) < 0 ? -1 : 1;
  const v = sign * velocity;
  const a = sign * acceleration;
  const strongest = Math.max(effort * (sign > 0 ? limits.backward : limits.forward), -a);
  const squaredPeak = Math.max(v * jerk + (a * a) / 2, 0);
  const peak = Math.min(Math.sqrt(squaredPeak), strongest);
  const hold = peak < strongest ? 0 : Math.max(squaredPeak - peak * peak, 0) / (jerk * peak);
  return [ramp(acceleration, -sign * peak, jerk), { duration: hold, jerk: 0 }, ramp(-sign * peak, 0, jerk)];
}

function ramp(from: number, to: number, jerk: number): Phase {
  return { duration: Math.abs(to - from) / jerk, jerk: to < from ? -jerk : jerk };
}
