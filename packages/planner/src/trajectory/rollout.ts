import { clamp, pathLength, pointAlong, type Path, type Vec3 } from "@goshawk/geometry";
import type { State } from "@goshawk/primitives";
import type { FlightSettings } from "../settings/settings.ts";

/** To follow the route at a share of the speed, shifted by an offset. With no speed it is to wait, step aside or back off. */
export interface Manoeuvre {
  readonly share: number;
  readonly offset: Vec3;
}

/** A rollout has this many steps of so many seconds. That is far longer than a stop, so the vehicle swerves early and keeps its speed. */
export const STEPS = 25;
export const STEP = 0.13;
/** The route is sampled this far apart, m, and pursued this many seconds ahead, but no nearer than so many metres. */
const SPACING = 0.25;
const LEAD = { seconds: 0.5, metres: 1 };
/** The corridor is smooth, and uses about this share of the acceleration limit. */
const EFFORT = 0.6;

/** Where a manoeuvre would take the vehicle, by pure pursuit with a point mass. */
export class Rollout {
  /** x, y, z after each step, from the start on. */
  readonly points: Float64Array = new Float64Array(3 * (STEPS + 1));
  /** Metres of the route that it passes. */
  progress: number = 0;
  private readonly velocity: Float64Array = new Float64Array(3);
  private route: readonly Vec3[] = [];
  private topSpeed: number = 0;

  constructor(private readonly limits: FlightSettings["vehicle"]["limits"]) {}

  setRoute(path: Path, topSpeed: number): void {
    const length = Math.min(pathLength(path), topSpeed * (STEPS * STEP + 1));
    this.route = Array.from(
      { length: Math.ceil(length / SPACING) + 1 },
      (_, n) => pointAlong(path, n * SPACING).point,
    );
    this.topSpeed = topSpeed;
  }

  pointAt(step: number): Vec3 {
    return [this.points[3 * step], this.points[3 * step + 1], this.points[3 * step + 2]];
  }

  roll(start: State, { share, offset }: Manoeuvre): void {
    const { points, route, velocity, limits } = this;
    const lag = STEP + limits.acceleration[0] / limits.jerk[0] / 2;
    const last = route.length - 1;
    points.set(start.position);
    for (let axis = 0; axis < 3; axis++)
      velocity[axis] = start.velocity[axis] + (start.acceleration[axis] * lag) / 2;
    let passed = 0;
    for (let at = 0; at < 3 * STEPS; at += 3) {
      const lead = Math.max(LEAD.metres, LEAD.seconds * Math.sqrt(velocity[0] ** 2 + velocity[1] ** 2));
      const aim = route[share === 0 ? 0 : Math.min(Math.round((passed + lead) / SPACING), last)];
      const x = aim[0] + offset[0] - points[at];
      const y = aim[1] + offset[1] - points[at + 1];
      const z = aim[2] + offset[2] - points[at + 2];
      const fastest = Math.min(
        limits.velocity[0] / Math.abs(x),
        limits.velocity[1] / Math.abs(y),
        limits.velocity[2] / Math.abs(z),
        this.topSpeed / Math.sqrt(x * x + y * y),
      );
      // Of the way to the aim, in each second. The second bound makes it arrive without ringing.
      const rate = Math.min((share || 1) * fastest, 0.5 / (share === 0 ? lag : STEP));
      const index = Math.min(Math.floor(passed / SPACING), last - 1);
      for (let axis = 0; axis < 3; axis++) {
        const most = EFFORT * limits.acceleration[axis];
        const wanted = rate * (axis === 0 ? x : axis === 1 ? y : z);
        const change = STEP * clamp((wanted - velocity[axis]) / lag, -most, most);
        const move = STEP * (velocity[axis] + change / 2);
        velocity[axis] += change;
        points[at + 3 + axis] = points[at + axis] + move;
        if (index >= 0) passed += (move * (route[index + 1][axis] - route[index][axis])) / SPACING;
      }
      passed = clamp(passed, 0, last * SPACING);
    }
    this.progress = passed;
  }
}
