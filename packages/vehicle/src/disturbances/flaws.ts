import type { Config } from "@goshawk/config";
import { add, radians, type Vec3 } from "@goshawk/geometry";
import { Random } from "@goshawk/sensors";
import { turned, type VehicleState } from "../airframe/quadrotor.ts";
import { Wander } from "./wander.ts";

// Correlation times, s. An estimator's output is smooth, so its errors are not white.
const GUST_MEMORY = 2;
const ESTIMATE_MEMORY = 0.5;
/** So long that the process is a random walk over any flight. */
const DRIFT_MEMORY = 1e6;
const VERTICAL_GUST_SHARE = 0.5;

export class Wind {
  readonly mean: Vec3;
  private readonly gusts: Wander;

  constructor({ speed, heading, gust }: Config["simulator"]["wind"], seed: number, step: number) {
    this.mean = [speed * Math.cos(radians(heading)), speed * Math.sin(radians(heading)), 0];
    this.gusts = new Wander(new Random(seed, "wind"), gust, GUST_MEMORY, step);
  }

  /** The air's velocity during the next step. */
  next(): Vec3 {
    const [x, y, z] = this.gusts.next();
    return add(this.mean, [x, y, z * VERTICAL_GUST_SHARE]);
  }
}

export class Estimator {
  private readonly exact: boolean;
  private readonly position: Wander;
  private readonly velocity: Wander;
  private readonly attitude: Wander;
  private readonly drift: Wander;

  constructor(noise: Config["simulator"]["stateNoise"], seed: number, step: number) {
    const random = new Random(seed, "estimate");
    this.exact = Object.values(noise).every((deviation) => deviation === 0);
    this.position = new Wander(random, noise.position, ESTIMATE_MEMORY, step);
    this.velocity = new Wander(random, noise.velocity, ESTIMATE_MEMORY, step);
    this.attitude = new Wander(random, radians(noise.attitude), ESTIMATE_MEMORY, step);
    this.drift = new Wander(random, noise.drift * Math.sqrt(DRIFT_MEMORY / 2), DRIFT_MEMORY, step);
  }

  /** What the vehicle believes after the next step. */
  next(truth: VehicleState): VehicleState {
    if (this.exact) return truth;
    return {
      position: add(truth.position, add(this.position.next(), this.drift.next())),
      orientation: turned(truth.orientation, this.attitude.next()),
      velocity: add(truth.velocity, this.velocity.next()),
      angularVelocity: truth.angularVelocity,
    };
  }
}
