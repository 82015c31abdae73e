import type { Config } from "@goshawk/config";
import {
  add,
  multiplyQuaternions,
  norm,
  quaternionFromEuler,
  scale,
  subtract,
  yawOf,
  type Vec3,
} from "@goshawk/geometry";
import { Random } from "@goshawk/sensors";
import { airframeOf, GRAVITY, type Airframe } from "../airframe/airframe.ts";
import { Quadrotor, STEP, type VehicleState } from "../airframe/quadrotor.ts";
import { Estimator, Wind } from "../disturbances/flaws.ts";
import { VelocityError } from "../disturbances/velocity-error.ts";
import { motorCommands, type AttitudeGains, type Demand } from "./attitude-loop.ts";
import { ZERO } from "./guidance.ts";

/** What was fitted to each firmware's own simulator. */
export interface Traits {
  readonly attitude: AttitudeGains;
  /** The default of `simulator.wobble`. */
  readonly wobble: number;
  /** The height above the floor at which the estimator first corrects its heading, m. */
  readonly headingResetAt?: number;
}

/** Radians. */
const USUAL_HEADING_RESET = { least: 0.02, most: 0.05 };

/** The quadrotor with its attitude loop and estimator, above a floor that it can stand on. */
export class Body {
  estimate: VehicleState;
  isLanded: boolean;
  /** How often the estimate has jumped. */
  resets = 0;
  /** The acceleration with which a hover leans into the mean wind. */
  readonly trim: Vec3;
  private readonly airframe: Airframe;
  private readonly quadrotor: Quadrotor;
  private readonly wind: Wind;
  private readonly estimator: Estimator;
  private readonly wobble: VelocityError;
  private bias = ZERO;
  private headingBias = 0;
  /** The correction of the heading that is still to come. */
  private pendingReset: { readonly height: number; readonly turn: number } | undefined;

  constructor(
    config: Config,
    private readonly traits: Traits,
    start: Vec3,
    seed: number,
    private readonly floor: number,
  ) {
    const { wind, stateNoise, wobble = traits.wobble, headingReset } = config.simulator;
    const random = new Random(seed, "autopilot");
    this.airframe = airframeOf(config);
    this.quadrotor = new Quadrotor(this.airframe, start);
    this.wind = new Wind(wind, seed, STEP);
    this.estimator = new Estimator(stateNoise, seed, STEP);
    this.wobble = new VelocityError(random, wobble, STEP);
    this.isLanded = start[2] <= floor;
    this.trim = this.isLanded ? ZERO : scale(this.wind.mean, -this.airframe.drag);
    this.lean(add(this.trim, [0, 0, GRAVITY]));
    const { least, most } = USUAL_HEADING_RESET;
    const usual = (least + (most - least) * random.uniform()) * Math.sign(random.normal());
    const height = floor + (traits.headingResetAt ?? -Infinity);
    if (start[2] < height && headingReset !== 0) this.pendingReset = { height, turn: headingReset ?? usual };
    this.headingBias = -(this.pendingReset?.turn ?? 0);
    this.estimate = this.biased(this.state);
  }

  /** The truth. */
  get state(): VehicleState {
    return this.quadrotor.state;
  }

  /** Without a demand the motors are off. */
  step(demand: Demand | undefined): void {
    if (demand && demand.thrust[2] > GRAVITY) this.isLanded = false;
    if (!this.isLanded) this.fly(demand);
    this.estimate = this.biased(this.estimator.next(this.state));
  }

  /** The turn that the estimator's heading is due to make now. It is given once. */
  takeHeadingReset(): number | undefined {
    const reset = this.pendingReset;
    if (reset === undefined || this.state.position[2] < reset.height) return undefined;
    this.pendingReset = undefined;
    return reset.turn;
  }

  shove(velocity: Vec3): void {
    if (!this.isLanded)
      this.quadrotor.state = { ...this.state, velocity: add(this.state.velocity, velocity) };
  }

  /** A turn changes the heading alone: position and velocity come from elsewhere. */
  jumpEstimate(shift: Vec3, turn: number): void {
    this.bias = add(this.bias, shift);
    this.headingBias += turn;
    this.estimate = displaced(this.estimate, shift, turn);
    this.resets++;
  }

  private biased(state: VehicleState): VehicleState {
    const velocity = this.isLanded ? state.velocity : subtract(state.velocity, this.wobble.value);
    return displaced({ ...state, velocity }, this.bias, this.headingBias);
  }

  private lean(thrust: Vec3): void {
    const orientation = quaternionFromEuler(
      -Math.asin(thrust[1] / norm(thrust)),
      Math.atan2(thrust[0], thrust[2]),
      0,
    );
    this.quadrotor.state = { ...this.state, orientation };
  }

  private fly(demand: Demand | undefined): void {
    // The estimator's error of tilt pushes the vehicle, and it does not notice.
    const unnoticed = this.wobble.value;
    this.shove(subtract(this.wobble.next(), unnoticed));
    const commands = demand && motorCommands(this.estimate, demand, this.traits.attitude, this.airframe);
    this.quadrotor.step(commands ?? [0, 0, 0, 0], this.wind.next(), STEP);
    const { position, orientation } = this.state;
    if (position[2] >= this.floor) return;
    // Until the thrust has built up, the floor only holds it.
    this.isLanded = !(demand && demand.thrust[2] > GRAVITY);
    this.quadrotor.state = {
      position: [position[0], position[1], this.floor],
      orientation: quaternionFromEuler(0, 0, yawOf(orientation)),
      velocity: ZERO,
      angularVelocity: ZERO,
    };
  }
}

function displaced(state: VehicleState, shift: Vec3, turn: number): VehicleState {
  const orientation = multiplyQuaternions([0, 0, Math.sin(turn / 2), Math.cos(turn / 2)], state.orientation);
  return { ...state, position: add(state.position, shift), orientation };
}
