import { clamp, type Vec3 } from "@goshawk/geometry";
import { KalmanFilter } from "./kalman-filter.ts";
import { BOUNDS, type AutopilotName, type FeedForwardTerms, type TrackingSettings } from "./settings.ts";

/** What the feed-forward is made from: the plan at one instant. */
export interface Demand {
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  /** The mean over the next `PREVIEW` seconds. */
  readonly jerk: Vec3;
}

/** How one instant of the plan turned out. The errors are the plan minus the estimate. */
export interface Outcome extends Demand {
  readonly sent: { readonly velocity: Vec3; readonly acceleration: Vec3 };
  readonly positionError: Vec3;
  readonly velocityError: Vec3;
}

/** No replan changes the trajectory this near, s. */
export const PREVIEW = 0.12;

/** The firmwares' default horizontal gains. Others change how fast the terms are found, and hardly where. */
const LOOPS: Readonly<Record<AutopilotName, { position: number; velocity: number; integral: number }>> = {
  px4: { position: 0.95, velocity: 1.8, integral: 0.4 },
  ardupilot: { position: 1, velocity: 2, integral: 1 },
};
/** Both sides of the fit are smoothed alike, so that no noise is differentiated, s. */
const SMOOTHING = 0.3;
/** The copy of the autopilot's integrator forgets, as it cannot know when the real one was held, s. */
const INTEGRAL_MEMORY = 10;
/** Gusts and the estimator's errors, (m/s²)² s. */
const DISTURBANCE = 0.05;
/** Beyond this the autopilot is at its tilt limit, and the error says nothing about the terms, m/s². */
const SATURATED = 8;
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

  get terms(): FeedForwardTerms {
    const [drag, gain, lag] = this.fit.values;
    return { drag, gain, lag };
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
    this.axes.forEach((axis, index) => this.smooth(axis, index, outcome, dt));
    this.fit.wait(dt);
    if (Math.hypot(this.axes[0].effort, this.axes[1].effort) > SATURATED) return;
    this.axes.forEach(({ velocity, acceleration, jerk, effort, velocityError }, index) => {
      const shortfall = (outcome.velocityError[index] - velocityError) / SMOOTHING;
      const needed = effort + this.fit.values[1] * shortfall;
      this.fit.observe([velocity, acceleration, jerk, 1 - index, index], needed, DISTURBANCE / dt);
    });
  }

  /** Keeps the terms, and forgets the motion: what follows does not continue it. */
  interrupt(): void {
    this.axes = [new Axis(), new Axis()];
  }

  private smooth(axis: Axis, index: number, outcome: Outcome, dt: number): void {
    const loop = LOOPS[this.autopilot];
    const share = dt / (SMOOTHING + dt);
    const asked = outcome.sent.velocity[index] - outcome.velocity[index];
    const miss = asked + outcome.velocityError[index] + loop.position * outcome.positionError[index];
    axis.integral += (loop.integral * miss - axis.integral / INTEGRAL_MEMORY) * dt;
    axis.effort +=
      share * (outcome.sent.acceleration[index] + loop.velocity * miss + axis.integral - axis.effort);
    axis.velocity += share * (outcome.velocity[index] - axis.velocity);
    axis.acceleration += share * (outcome.acceleration[index] - axis.acceleration);
    axis.jerk += share * (outcome.jerk[index] - axis.jerk);
    axis.velocityError += share * (outcome.velocityError[index] - axis.velocityError);
  }
}
