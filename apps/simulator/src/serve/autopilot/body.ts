import type { Config } from "@goshawk/config";
import { add, quaternionFromEuler, yawOf, type Vec3 } from "@goshawk/geometry";
import { airframeOf, type Airframe } from "../../vehicle/airframe.ts";
import { Controller } from "../../vehicle/controller.ts";
import { Estimator, Wind } from "../../vehicle/flaws.ts";
import { Quadrotor, type VehicleState } from "../../vehicle/quadrotor.ts";
import { STEP } from "../../vehicle/simulated-vehicle.ts";

export const ZERO: Vec3 = [0, 0, 0];

/** What an autopilot's position loop asks of its attitude loop. */
export interface Demand {
  readonly acceleration: Vec3;
  readonly yaw: number;
}

/** The quadrotor with its attitude loop and estimator, above a floor that it can stand on. */
export class Body {
  estimate: VehicleState;
  isLanded: boolean;
  /** How often the estimate has jumped. */
  resets = 0;
  private readonly airframe: Airframe;
  private readonly quadrotor: Quadrotor;
  private readonly wind: Wind;
  private readonly estimator: Estimator;
  private controller: Controller;
  private bias = ZERO;

  constructor(
    config: Config,
    start: Vec3,
    seed: number,
    private readonly floor: number,
  ) {
    this.airframe = airframeOf(config);
    this.quadrotor = new Quadrotor(this.airframe, start);
    this.controller = new Controller(this.airframe);
    this.wind = new Wind(config.simulator.wind, seed, STEP);
    this.estimator = new Estimator(config.simulator.stateNoise, seed, STEP);
    this.estimate = this.state;
    this.isLanded = start[2] <= floor;
  }

  /** The truth. */
  get state(): VehicleState {
    return this.quadrotor.state;
  }

  /** Without a demand the motors are off. */
  step(demand: Demand | undefined): void {
    if (this.isLanded && demand && demand.acceleration[2] > 0) {
      this.isLanded = false;
      this.controller = new Controller(this.airframe);
    }
    if (!this.isLanded) this.fly(demand);
    const estimate = this.estimator.next(this.state);
    this.estimate = { ...estimate, position: add(estimate.position, this.bias) };
  }

  shove(velocity: Vec3): void {
    if (!this.isLanded)
      this.quadrotor.state = { ...this.state, velocity: add(this.state.velocity, velocity) };
  }

  jumpEstimate(shift: Vec3): void {
    this.bias = add(this.bias, shift);
    this.estimate = { ...this.estimate, position: add(this.estimate.position, shift) };
    this.resets++;
  }

  private fly(demand: Demand | undefined): void {
    // A reference at the estimate switches off the controller's own position loop, which is stiffer than an autopilot's.
    const commands = demand && this.controller.command(this.estimate, { ...this.estimate, ...demand }, STEP);
    this.quadrotor.step(commands ?? [0, 0, 0, 0], this.wind.next(), STEP);
    const { position, orientation } = this.state;
    if (position[2] >= this.floor) return;
    this.isLanded = true;
    this.quadrotor.state = {
      position: [position[0], position[1], this.floor],
      orientation: quaternionFromEuler(0, 0, yawOf(orientation)),
      velocity: ZERO,
      angularVelocity: ZERO,
    };
  }
}
