import { CORRIDOR_STEPS, type Limits, type State } from "@goshawk/primitives";

/** The shares of the jerk and acceleration limits with which a vehicle is made to brake. The rest is for steering. */
const JERK_SHARE = 0.7;
const ACCELERATION_SHARE = 0.5;

/** For each step of a corridor, the speed limit, or the speed to which the vehicle can have braked by then. */
export function speedCaps(start: State, limit: number, dt: number, limits: Limits): number[] {
  const jerk = JERK_SHARE * Math.min(limits.jerk[0], limits.jerk[1]);
  const hardest = ACCELERATION_SHARE * Math.min(limits.acceleration[0], limits.acceleration[1]);
  // The control points of the spline's velocity, which the caps bound.
  let [vx, vy] = [0, 1].map((axis) => start.velocity[axis] + (start.acceleration[axis] * dt) / 2);
  let [ax, ay] = start.acceleration;
  return Array.from({ length: CORRIDOR_STEPS }, () => {
    const speed = Math.hypot(vx, vy);
    const braking = Math.min(hardest / (speed || 1), 1 / dt);
    const [dx, dy] = [-braking * vx - ax, -braking * vy - ay];
    const share = Math.min((jerk * dt) / Math.hypot(dx, dy), 1);
    [ax, ay] = [ax + share * dx, ay + share * dy];
    const isPast = (vx + ax * dt) * vx + (vy + ay * dt) * vy < 0;
    [vx, vy, ax, ay] = isPast ? [0, 0, 0, 0] : [vx + ax * dt, vy + ay * dt, ax, ay];
    return Math.max(limit, Math.hypot(vx, vy));
  });
}
