import { add, lerp, norm, scale, subtract, type Vec3 } from "@goshawk/geometry";
import type { Outcome } from "./feed-forward.ts";
import type { Estimate } from "./map-frame.ts";
import { LONGEST_GAP, pushBetween } from "./wind.ts";

/** Seconds over which the push is smoothed, over which its change is taken, and by which it is extrapolated for the time that tilting takes. */
const SMOOTHING = 0.05;
const TREND = 0.15;
const LEAD = 0.1;
/** The autopilot's integrator holds the push of the first moments already, and is left whatever lasts this long, s. */
const FIRST_MOMENTS = 0.3;
const STEADY = 60;
/** Added to PX4's own 1.7 /s² and 1.8 /s on the level, and 4 /s² vertically. */
const STIFFNESS: Vec3 = [2, 2, 4];
const DAMPING: Vec3 = [1, 1, 0];
/** The most that is added, m/s². */
const STRONGEST = 4;
const NONE: Vec3 = [0, 0, 0];

/**
 * PX4 meets a gust only once it has been carried off by it. The gust shows sooner, as acceleration that the tilt
 * does not explain. This leans against that, and stiffens the position loop for what is left.
 */
export class GustRejection {
  private push: Vec3 = NONE;
  private earlier: Vec3 = NONE;
  private steady: Vec3 = NONE;
  private feedback: Vec3 = NONE;
  private age = 0;
  private last: Estimate | undefined;

  add(estimate: Estimate, { positionError, velocityError, addedVelocity }: Outcome, drag: number): void {
    const { last = estimate } = this;
    this.last = estimate;
    const dt = estimate.time - last.time;
    const push = pushBetween(last, estimate, drag);
    const miss = add(velocityError, addedVelocity);
    const [x, y, z] = [0, 1, 2].map(
      (axis) => STIFFNESS[axis] * positionError[axis] + DAMPING[axis] * miss[axis],
    );
    this.feedback = Number.isFinite(x + y + z) ? [x, y, z] : NONE;
    if (!(dt > 0 && dt <= LONGEST_GAP && norm(push) < 10 * STRONGEST)) return;
    this.age += dt;
    this.push = lerp(this.push, push, dt / Math.min(SMOOTHING + dt, this.age));
    this.earlier = lerp(this.earlier, this.push, dt / Math.min(TREND + dt, this.age));
    this.steady = lerp(this.steady, push, dt / (this.age < FIRST_MOMENTS ? this.age : STEADY));
  }

  /** The acceleration to add at time `now`. Stale estimates give none. */
  at(now: number): Vec3 {
    if (this.last === undefined || now - this.last.time > LONGEST_GAP) return NONE;
    const gust = add(
      subtract(this.push, this.steady),
      scale(subtract(this.push, this.earlier), LEAD / TREND),
    );
    const wanted = subtract(this.feedback, gust);
    const size = norm(wanted);
    return size > STRONGEST ? scale(wanted, STRONGEST / size) : wanted;
  }
}
