import type { SensorFrame } from "@goshawk/geometry";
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

export interface FlightObserver {
  onEvent?(event: NavigatorEvent): void;
  onSample?(sample: Sample): void;
  /** The frame's buffer is reused later: copy what is to be kept. */
  onFrame?(frame: SensorFrame): void;
}

export function allOf(...observers: readonly FlightObserver[]): FlightObserver {
  return {
    onEvent: (event) => observers.forEach((observer) => observer.onEvent?.(event)),
    onSample: (sample) => observers.forEach((observer) => observer.onSample?.(sample)),
    onFrame: (frame) => observers.forEach((observer) => observer.onFrame?.(frame)),
  };
}
