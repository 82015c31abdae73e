import type { Constraints } from "@goshawk/qp";
import {
  ACCELERATION_FORMS,
  CONTROL_POINT_FORMS,
  FORM_LENGTH,
  FREEDOMS,
  JERK_FORMS,
  JERK_STEPS,
} from "./jerk-basis.ts";
import { settledVelocity, type AxisLimits } from "./limits.ts";

/** The violation that the QP may leave, as a share of the tightest limit. */
const TOLERANCE = 1e-9;

/** Headroom as a share of the velocity limit, so that noise in a cruising start cannot demand full jerk. */
const HEADROOM = 1e-11;

/**
 * The limits of one axis in continuous time, in the units of jerk-basis.ts. A knot's velocity is the mean
 * of the control points on either side, so it needs no constraint of its own.
 */
export class AxisConstraints implements Constraints {
  /** The jerks at the point last checked, which is the optimum once the solver has finished. */
  readonly jerks = new Float64Array(JERK_STEPS);

  private startVelocity = 0;
  private startAcceleration = 0;
  private velocity = 0;
  private forward = 0;
  private backward = 0;
  private jerk = 0;
  private firstJerkMin = 0;
  private firstJerkMax = 0;

  prepare(velocity: number, acceleration: number, limits: AxisLimits, dt: number): void {
    const dt2 = dt * dt;
    this.startVelocity = velocity * dt;
    this.startAcceleration = acceleration * dt2;
    this.velocity = limits.velocity * dt;
    this.forward = limits.forward * dt2;
    this.backward = limits.backward * dt2;
    this.jerk = limits.jerk * dt2 * dt;
    this.firstJerkMax = this.largestFirstJerk(this.startVelocity, this.startAcceleration);
    this.firstJerkMin = -this.largestFirstJerk(-this.startVelocity, -this.startAcceleration);
  }

  findViolated(x: Float64Array, normal: Float64Array): number {
    const { jerks, velocity, forward, backward, jerk } = this;
    this.expand(x);
    let worst = TOLERANCE * Math.min(velocity, backward, jerk);
    let forms: Float64Array | undefined;
    let step = 0;
    let sign = 0;
    let a = this.startAcceleration;
    let controlPoint = this.startVelocity + a / 2;
    for (let k = 0; k < JERK_STEPS; k++) {
      const above = jerks[k] - (k === 0 ? this.firstJerkMax : jerk);
      const below = (k === 0 ? this.firstJerkMin : -jerk) - jerks[k];
      if (above > worst || below > worst) {
        worst = Math.max(above, below);
        forms = JERK_FORMS;
        step = k;
        sign = above > below ? -1 : 1;
      }
      if (k + 1 === JERK_STEPS) break;
      a += jerks[k];
      controlPoint += a;
      if (a - forward > worst || -a - backward > worst) {
        worst = Math.max(a - forward, -a - backward);
        forms = ACCELERATION_FORMS;
        step = k + 1;
        sign = a > 0 ? -1 : 1;
      }
      if (Math.abs(controlPoint) - velocity > worst) {
        worst = Math.abs(controlPoint) - velocity;
        forms = CONTROL_POINT_FORMS;
        step = k + 1;
        sign = controlPoint > 0 ? -1 : 1;
      }
    }
    if (forms === undefined) return 0;
    for (let i = 0; i < FREEDOMS; i++) normal[i] = sign * forms[step * FORM_LENGTH + i];
    return worst;
  }

  private expand(x: Float64Array): void {
    const { jerks, startVelocity, startAcceleration } = this;
    for (let k = 0, at = 0; k < JERK_STEPS; k++, at += FORM_LENGTH) {
      let sum = JERK_FORMS[at + FREEDOMS] * startVelocity + JERK_FORMS[at + FREEDOMS + 1] * startAcceleration;
      for (let i = 0; i < FREEDOMS; i++) sum += JERK_FORMS[at + i] * x[i];
      jerks[k] = sum;
    }
  }

  /**
   * The largest j with v + at + jt²/2 under the limit for all t in [0, 1]. The first control point is fixed
   * by the start and may lie over the limit, so it is the true peak that is bounded here.
   */
  private largestFirstJerk(v: number, a: number): number {
    const unavoidable = Math.max(v, settledVelocity(v, a, this.jerk)) - v;
    const room = Math.max(this.velocity - v, unavoidable + HEADROOM * this.velocity);
    const bound = a > 2 * room ? (-a * a) / (2 * room) : 2 * (room - a);
    return Math.min(bound, this.jerk);
  }
}
