import { lerp, type Vec3 } from "@goshawk/geometry";
import type { Random } from "@goshawk/sensors";
import { Wander } from "./wander.ts";

/** The time constant of each of the two stages, s. The error's correlation falls to 1/e in 3 s. */
const MEMORY = 1.4;
const VERTICAL_SHARE = 0.6;

/** What an estimator with a noisy IMU misses of the velocity: a smooth error that starts at zero. */
export class VelocityError {
  private readonly rough: Wander;
  private readonly share: number;
  value: Vec3 = [0, 0, 0];

  /** `deviation` is on each level axis, m/s. */
  constructor(random: Random, deviation: number, step: number) {
    // The second stage halves the variance.
    this.rough = new Wander(random, Math.SQRT2 * deviation, MEMORY, step);
    this.share = 1 - Math.exp(-step / MEMORY);
  }

  next(): Vec3 {
    const [x, y, z] = this.rough.next();
    return (this.value = lerp(this.value, [x, y, VERTICAL_SHARE * z], this.share));
  }
}
