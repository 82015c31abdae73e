import { dot, lerp, norm, normalize, type Vec3 } from "@goshawk/geometry";
import type { Settings } from "@goshawk/navigator";
import type { Estimate } from "./map-frame.ts";
import { LONGEST_GAP, pushBetween } from "./wind.ts";

/** What wind, drag and half of the planned acceleration may take together: a tilt of 37°, which leaves some to correct with, m/s². */
const THRUST = 7.5;
/** The push is averaged over this time, which is short against a gust, s. */
const SMOOTHING = 0.4;
/** A lag of more than this many margins is worked off within this many seconds. */
const LAG = { margins: 1.5, seconds: 0.7 };
/** It never holds the vehicle below this, m/s, so that stopping is left to the watchdog. */
const SLOWEST = 0.8;

/**
 * A vehicle at its tilt limit falls behind the trajectory, and then cuts the next corner to catch up.
 * This caps the planned speed before that happens, by the headwind, and once it does, by the lag.
 */
export class Governor {
  /** On the level, m/s. */
  speedLimit = Infinity;
  private push: Vec3 = [0, 0, 0];
  private last: Estimate | undefined;

  constructor(private readonly vehicle: Settings["vehicle"]) {}

  /** `way` points to where the trajectory goes next, and `lag` is the distance from the setpoint. */
  add(estimate: Estimate, way: Vec3, lag: number, drag: number): void {
    const { last = estimate } = this;
    const { margin, limits } = this.vehicle;
    this.last = estimate;
    const seconds = estimate.time - last.time;
    const push = pushBetween(last, estimate, drag);
    if (seconds > 0 && seconds <= LONGEST_GAP && norm(push) < 2 * THRUST)
      this.push = lerp(this.push, push, seconds / (SMOOTHING + seconds));
    const direction = normalize([way[0], way[1], 0]);
    const left =
      THRUST + dot(this.push, direction) - Math.max(limits.acceleration[0], limits.acceleration[1]) / 2;
    const byWind = drag > 0 ? left / drag : Infinity;
    const excess = lag - LAG.margins * margin;
    const byLag =
      excess > 0 ? Math.hypot(estimate.velocity[0], estimate.velocity[1]) - excess / LAG.seconds : Infinity;
    const limit = Math.max(Math.min(byWind, byLag), SLOWEST);
    this.speedLimit = limit < Math.hypot(limits.velocity[0], limits.velocity[1]) ? limit : Infinity;
  }
}
