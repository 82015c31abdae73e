import { add, lerp, norm, scale, subtract, type Vec3 } from "@goshawk/geometry";
import type { Estimate } from "./map-frame.ts";

/** Seconds over which the creep is smoothed, and over which its change is taken. */
const SMOOTHING = 0.15;
const TREND = 0.4;
/** More than this is a jump, not a correction, m/s. */
const FASTEST = 0.8;
/** Estimates further apart than this say nothing about it, s. */
const LONGEST_GAP = 0.2;
const NONE: Vec3 = [0, 0, 0];

/**
 * How fast the estimated position moves beyond what the estimated velocity explains, as the estimator corrects itself.
 * An autopilot that holds its velocity is carried off by that, which is most of what makes a hover wobble.
 * It does not depend on how the vehicle moves, so steering against it closes no loop.
 */
export class Creep {
  private rate: Vec3 = NONE;
  private earlier: Vec3 = NONE;
  private last: Pick<Estimate, "time" | "position" | "velocity"> | undefined;

  add(estimate: Pick<Estimate, "time" | "position" | "velocity">): void {
    const { last } = this;
    this.last = estimate;
    if (last === undefined) return;
    const dt = estimate.time - last.time;
    if (!(dt > 0 && dt <= LONGEST_GAP)) return this.forget();
    const moved = scale(subtract(estimate.position, last.position), 1 / dt);
    const rate = lerp(
      this.rate,
      subtract(moved, lerp(last.velocity, estimate.velocity, 0.5)),
      dt / (SMOOTHING + dt),
    );
    if (!Number.isFinite(norm(rate))) return this.forget();
    this.rate = scale(rate, Math.min(FASTEST / norm(rate), 1) || 1);
    this.earlier = lerp(this.earlier, this.rate, dt / (TREND + dt));
  }

  forget(): void {
    this.rate = this.earlier = NONE;
    this.last = undefined;
  }

  /** The setpoint for time `now` that keeps the estimated position on `target`. Stale estimates change nothing. */
  counter<Target extends { readonly velocity: Vec3; readonly acceleration: Vec3 }>(
    target: Target,
    now: number,
  ): Target {
    if (this.last === undefined || now - this.last.time > LONGEST_GAP) return target;
    const velocity = subtract(target.velocity, this.rate);
    const acceleration = add(target.acceleration, scale(subtract(this.earlier, this.rate), 1 / TREND));
    return { ...target, velocity, acceleration };
  }
}
