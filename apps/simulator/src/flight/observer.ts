import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import type { NavigatorEvent, Setpoint } from "@goshawk/navigator";
import type { VehicleState } from "@goshawk/vehicle";

export const SAMPLES_PER_SECOND = 100;

export interface Sample {
  readonly time: number;
  /** The truth. */
  readonly state: VehicleState;
  readonly setpoint: Setpoint;
  /** From the vehicle's centre to the nearest true surface, m. Below the radius, it has collided. */
  readonly clearance: number;
}

/** The agent's guidance holds the flight up, or goes on with an empty map. */
export interface Recovery {
  readonly time: number;
  readonly message: string;
  readonly emptiesMap: boolean;
}

export interface FlightObserver {
  onEvent?(event: NavigatorEvent): void;
  onRecovery?(recovery: Recovery): void;
  /** Each waypoint of a mission, as it becomes the goal. */
  onGoal?(time: number, position: Vec3): void;
  onSample?(sample: Sample): void;
  /** The frame's buffer is reused later: copy what is to be kept. */
  onFrame?(frame: SensorFrame): void;
}

export function allOf(...observers: readonly FlightObserver[]): FlightObserver {
  return {
    onEvent: (event) => observers.forEach((observer) => observer.onEvent?.(event)),
    onRecovery: (recovery) => observers.forEach((observer) => observer.onRecovery?.(recovery)),
    onGoal: (time, position) => observers.forEach((observer) => observer.onGoal?.(time, position)),
    onSample: (sample) => observers.forEach((observer) => observer.onSample?.(sample)),
    onFrame: (frame) => observers.forEach((observer) => observer.onFrame?.(frame)),
  };
}
