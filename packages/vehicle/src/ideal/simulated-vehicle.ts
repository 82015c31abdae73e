import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { airframeOf } from "../airframe/airframe.ts";
import { Controller, extrapolate, type Reference } from "./controller.ts";
import { Estimator, Wind } from "../disturbances/flaws.ts";
import { Quadrotor, STEP, type VehicleState } from "../airframe/quadrotor.ts";

/** The quadrotor under its controller, in the wind, flying on an estimate of its state. */
export class SimulatedVehicle {
  /** What the controller and the planner are told. */
  estimate: VehicleState;
  private readonly quadrotor: Quadrotor;
  private readonly controller: Controller;
  private readonly wind: Wind;
  private readonly estimator: Estimator;

  constructor(config: Config, start: Vec3, seed: number) {
    const airframe = airframeOf(config);
    this.quadrotor = new Quadrotor(airframe, start);
    this.controller = new Controller(airframe);
    this.wind = new Wind(config.simulator.wind, seed, STEP);
    this.estimator = new Estimator(config.simulator.stateNoise, seed, STEP);
    this.estimate = this.quadrotor.state;
  }

  /** The truth. */
  get state(): VehicleState {
    return this.quadrotor.state;
  }

  /** Flies for one step after a reference that was given `age` seconds ago. */
  step(reference: Reference, age: number = 0): void {
    const commands = this.controller.command(this.estimate, extrapolate(reference, age), STEP);
    this.quadrotor.step(commands, this.wind.next(), STEP);
    this.estimate = this.estimator.next(this.quadrotor.state);
  }
}
