import type { Config } from "@goshawk/config";
import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import type { FlightSettings, Setpoint, Status, Workers } from "@goshawk/navigator";
import type { VehicleState } from "@goshawk/vehicle";
import type { Settling } from "./judge.ts";
import type { FlightObserver } from "./observer.ts";

/** A vehicle with all that steers it: the navigator, and what carries its setpoints to the motors. */
export interface Pilot {
  /** The truth. */
  readonly state: VehicleState;
  readonly estimate: VehicleState;
  readonly status: Status;
  readonly settling: Settling;
  /** In place of the first goal. `speed` caps the level speed, m/s. */
  setGoal(goal: Vec3, speed: number): void;
  /** The planned setpoint, before any feed-forward. Call it at each sample. */
  update(time: number): Setpoint;
  /** Flies one step of the integration. */
  step(): void;
  addFrame(frame: SensorFrame): void;
}

export interface PilotSetup {
  readonly settings: Config & FlightSettings;
  readonly start: Vec3;
  readonly goal: Vec3;
  readonly seed: number;
  readonly workers: Workers;
  readonly observer: FlightObserver;
}
