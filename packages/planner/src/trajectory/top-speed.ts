import type { FlightSettings } from "../settings/settings.ts";

/** Seconds to stop from a steady speed on one axis. */
export function brakingTime(
  { acceleration, jerk }: FlightSettings["vehicle"]["limits"],
  axis: number,
  speed: number,
): number {
  const ramp = acceleration[axis] / jerk[axis];
  return speed > acceleration[axis] * ramp
    ? speed / acceleration[axis] + ramp
    : 2 * Math.sqrt(speed / jerk[axis]);
}

/** The fastest that a level axis may go and still stop within sight, and how long that stop takes. */
export function topSpeed({ vehicle: { limits }, camera, planner }: FlightSettings): {
  readonly speed: number;
  readonly stoppingTime: number;
} {
  const sight = Math.min(camera.range, Math.max(planner.mapSize[0], planner.mapSize[1]) / 2);
  const speeds = [0, 1].map((axis) => {
    let speed = limits.velocity[axis];
    while ((speed * brakingTime(limits, axis, speed)) / 2 > sight) speed *= 0.98;
    return speed;
  });
  return {
    speed: Math.max(...speeds),
    stoppingTime: Math.max(...speeds.map((speed, axis) => brakingTime(limits, axis, speed))),
  };
}
