import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import { Navigator, type Setpoint, type Status } from "@goshawk/navigator";
import { SimulatedVehicle, STEPS_PER_SECOND, type VehicleState } from "@goshawk/vehicle";
import { IDEAL_SETTLING } from "./judge.ts";
import type { Pilot, PilotSetup } from "./pilot.ts";

/** The navigator's setpoints go straight to the ideal controller. */
export class IdealPilot implements Pilot {
  readonly settling = IDEAL_SETTLING;
  private readonly vehicle: SimulatedVehicle;
  private readonly navigator: Navigator;
  private setpoint: Setpoint | undefined;
  private stepsSince = 0;

  constructor({ settings, start, goal, seed, workers, observer }: PilotSetup) {
    this.vehicle = new SimulatedVehicle(settings, start, seed);
    this.navigator = new Navigator(settings, { time: 0, position: start, yaw: 0 }, workers, (event) =>
      observer.onEvent?.(event),
    );
    this.navigator.setGoal(goal);
  }

  get state(): VehicleState {
    return this.vehicle.state;
  }

  get estimate(): VehicleState {
    return this.vehicle.estimate;
  }

  get status(): Status {
    return this.navigator.status;
  }

  setGoal(goal: Vec3, speed: number): void {
    this.navigator.limitSpeed(speed);
    this.navigator.setGoal(goal);
  }

  update(time: number): Setpoint {
    this.stepsSince = 0;
    return (this.setpoint = this.navigator.update(time));
  }

  step(): void {
    this.vehicle.step(this.setpoint ?? this.update(0), this.stepsSince++ / STEPS_PER_SECOND);
  }

  addFrame(frame: SensorFrame): void {
    this.navigator.addFrame(frame);
  }
}
