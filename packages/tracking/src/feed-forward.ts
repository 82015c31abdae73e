import { clamp, lerp, subtract, type Vec3 } from "@goshawk/geometry";
import { KalmanFilter } from "./kalman-filter.ts";
import { BOUNDS, type AutopilotName, type FeedForwardTerms, type TrackingSettings } from "./settings.ts";

/** What the feed-forward is made from: the plan at one instant. */
export interface Demand {
  /** Less the part whose drag the autopilot makes up for by itself. */
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  /** The mean over the next `PREVIEW` seconds. */
  readonly jerk: Vec3;
}

/** How one instant turned out. The errors are the plan minus the estimate. */
export interface Outcome {
  readonly demand: Demand;
  /** The acceleration that was sent, and what was added to the planned velocity. */
  readonly sent: Vec3;
  readonly addedVelocity: Vec3;
  readonly positionError: Vec3;
  readonly velocityError: Vec3;
}

/** What answers to the acceleration that is sent. */
interface Loop {
  readonly position: number;
  readonly velocity: number;
  readonly integral: number;
  /** The time in which the autopilot takes over a steady drag, whatever is sent, s. */
  readonly washout: number;
}

/** No replan changes the trajectory this near, s. */
export const PREVIEW = 0.12;

/**
 * At the firmwares' usual gains; others change how fast the terms are found, and hardly where.
 * ArduCopter gives the acceleration not to its controller but to the filter that shapes its target.
 */
const LOOPS: Readonly<Record<AutopilotName, Loop>> = {
  px4: { position: 0.95, velocity: 1.8, integral: 0.4, washout: Infinity },
  ardupilot: { position: 1.3, velocity: 2.7, integral: 0, washout: 2.5 },
};
/** Both sides of the fit are smoothed alike, so that no noise is differentiated, s. */
const SMOOTHING = 0.3;
/** The copy of the autopilot's integrator forgets, as it cannot know when the real one was held, s. */
const INTEGRAL_MEMORY = 10;
/** Gusts and the estimator's errors, (m/s²)² s. */
const DISTURBANCE = 0.05;
/** The level acceleration at a tilt of 45°, beyond which the set-up pages let no autopilot lean, m/s². */
const MOST_EFFORT = 9.81;
/** The most that is added to the planned acceleration on an axis, m/s². */
const MOST_ADDED = 7;
const LONGEST_STEP = 0.1;

class Axis {
  velocity = 0;
  acceleration = 0;
  jerk = 0;
  effort = 0;
  velocityError = 0;
  integral = 0;
}

/**
 * The horizontal acceleration that makes an autopilot fly the plan: gain · a + drag · v + lag · j.
 * Whatever the autopilot's feedback had to add was missing from it, and that is fitted to the same three terms.
 */
export class FeedForward {
  private readonly fit: KalmanFilter;
  private axes = [new Axis(), new Axis()];
  private steadyVelocity: Vec3 = [0, 0, 0];

  constructor(
    private readonly settings: TrackingSettings,
    private readonly autopilot: AutopilotName,
  ) {
    const { drag, gain, lag } = settings.feedForward;
    const wind = { guess: 0, spread: 0.3, drift: 0.1, bounds: [-5, 5] } as const;
    this.fit = new KalmanFilter([
      { guess: drag, spread: 0.5, drift: 0.02, bounds: BOUNDS.drag },
      { guess: gain, spread: 0.12, drift: 0.005, bounds: BOUNDS.gain },
      { guess: lag, spread: 0.05, drift: 0.002, bounds: BOUNDS.lag },
      wind,
      wind,
    ]);
  }

  /** ArduCopter's shaping filter would swallow the correction. */
  get rejectsGusts(): boolean {
    return this.settings.rejectGusts && this.autopilot === "px4";
  }

  get terms(): FeedForwardTerms {
    const [drag, gain, lag] = this.fit.values;
    return { drag, gain, lag };
  }

  /** `seconds` have passed since the last demand. */
  demandOf(plan: Demand, seconds: number): Demand {
    const share = seconds / (LOOPS[this.autopilot].washout + seconds);
    this.steadyVelocity = lerp(this.steadyVelocity, plan.velocity, share);
    return {
      velocity: subtract(plan.velocity, this.steadyVelocity),
      acceleration: plan.acceleration,
      jerk: plan.jerk,
    };
  }

  accelerationFor({ velocity, acceleration, jerk }: Demand): Vec3 {
    const { drag, gain, lag } = this.terms;
    const along = (axis: number): number => {
      const added = (gain - 1) * acceleration[axis] + drag * velocity[axis] + lag * jerk[axis];
      return acceleration[axis] + clamp(added, -MOST_ADDED, MOST_ADDED);
    };
    return [along(0), along(1), acceleration[2]];
  }

  /** `seconds` have passed since the last outcome. */
  learn(outcome: Outcome, seconds: number): void {
    if (!this.settings.learn || !(seconds > 0)) return;
    const dt = Math.min(seconds, LONGEST_STEP);
    const { demand, velocityError } = outcome;
    const efforts = this.effortsOf(outcome, dt);
    const share = dt / (SMOOTHING + dt);
    this.fit.wait(dt);
    this.axes.forEach((axis, index) => {
      axis.effort += share * (efforts[index] - axis.effort);
      axis.velocity += share * (demand.velocity[index] - axis.velocity);
      axis.acceleration += share * (demand.acceleration[index] - axis.acceleration);
      axis.jerk += share * (demand.jerk[index] - axis.jerk);
      axis.velocityError += share * (velocityError[index] - axis.velocityError);
      const [drag, gain] = this.fit.values;
      const shortfall =
        (gain * (velocityError[index] - axis.velocityError)) / SMOOTHING + drag * axis.velocityError;
      const weights = [axis.velocity, axis.acceleration, axis.jerk, 1 - index, index];
      this.fit.observe(weights, axis.effort + shortfall, DISTURBANCE / dt);
    });
  }

  /** Keeps the terms, and forgets the motion: what follows does not continue it. */
  interrupt(): void {
    this.axes = [new Axis(), new Axis()];
    this.steadyVelocity = [0, 0, 0];
  }

  /** The acceleration that the autopilot asks of the airframe, on each level axis. */
  private effortsOf({ sent, addedVelocity, positionError, velocityError }: Outcome, dt: number): number[] {
    const loop = LOOPS[this.autopilot];
    const misses = [0, 1].map(
      (axis) => addedVelocity[axis] + velocityError[axis] + loop.position * positionError[axis],
    );
    const wanted = this.axes.map(
      ({ integral }, axis) => sent[axis] + loop.velocity * misses[axis] + integral,
    );
    const granted = Math.min(MOST_EFFORT / Math.hypot(...wanted), 1);
    if (granted === 1) {
      this.axes.forEach((axis, index) => {
        axis.integral += (loop.integral * misses[index] - axis.integral / INTEGRAL_MEMORY) * dt;
      });
    }
    return wanted.map((effort) => granted * effort);
  }
}
