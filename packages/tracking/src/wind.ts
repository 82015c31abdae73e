import { add, lerp, norm, rotate, scale, subtract, type Vec3 } from "@goshawk/geometry";
import type { Settings } from "@goshawk/navigator";
import type { Estimate } from "./map-frame.ts";

const GRAVITY = 9.81;
/** Estimates further apart than this give no acceleration, s. */
export const LONGEST_GAP = 0.2;
/** A hover's lean is averaged over this time, s. */
const MEMORY = 2;
/** A push up to this, a lean of 6°, is within the usual limits and margins, m/s². */
const CALM = 1;
/** Each m/s² beyond it takes this share of the level limits, which leaves the autopilot tilt to correct with. */
const SLOWING = 0.16;
const SLOWEST = 0.3;
/** And it adds this to the margin, since gusts grow with the wind, s². */
const WIDENING = 0.04;

/** The level acceleration between two estimates that the thrust does not explain: that of the air. */
export function pushBetween(before: Estimate, after: Estimate, drag: number): Vec3 {
  const seconds = after.time - before.time;
  const acceleration = scale(subtract(after.velocity, before.velocity), seconds > 0 ? 1 / seconds : 0);
  const up = add(rotate(before.orientation, [0, 0, 1]), rotate(after.orientation, [0, 0, 1]));
  // What the vehicle's own speed costs it is the feed-forward's business.
  const driven = add(acceleration, scale(after.velocity, drag));
  const [east, north] = subtract(driven, scale(up, (GRAVITY + driven[2]) / up[2]));
  return [east, north, 0];
}

/** How hard the wind pushes a hovering vehicle, from how it leans. */
export class WindGauge {
  private mean: Vec3 = [0, 0, 0];
  private age = 0;
  private last: Estimate | undefined;

  /** In m/s². */
  get push(): number {
    return norm(this.mean);
  }

  add(estimate: Estimate): void {
    const { last = estimate } = this;
    this.last = estimate;
    const seconds = estimate.time - last.time;
    const push = pushBetween(last, estimate, 0);
    if (!(seconds >= 0 && seconds <= LONGEST_GAP && norm(push) < GRAVITY)) return;
    this.age += seconds;
    this.mean = lerp(this.mean, push, this.age > 0 ? seconds / Math.min(MEMORY + seconds, this.age) : 1);
  }
}

/** Lowers the level limits and widens the margin for a wind that pushes so hard. In a calm it returns the very same settings. */
export function fitToWind<S extends Settings>(settings: S, push: number): S {
  const excess = push - CALM;
  if (!(excess > 0)) return settings;
  const { limits, margin } = settings.vehicle;
  const share = Math.max(1 - SLOWING * excess, SLOWEST);
  const lowered = ([x, y, z]: Vec3): Vec3 => [share * x, share * y, z];
  const vehicle = {
    ...settings.vehicle,
    margin: margin + WIDENING * excess,
    limits: { ...limits, velocity: lowered(limits.velocity), acceleration: lowered(limits.acceleration) },
  };
  return { ...settings, vehicle };
}
