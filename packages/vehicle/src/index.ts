export { findUnflyable } from "./airframe/airframe.ts";
export { STEPS_PER_SECOND, type VehicleState } from "./airframe/quadrotor.ts";
export { createFirmware, type FirmwareOptions } from "./autopilot/create.ts";
export type {
  Conditions,
  FailedCheck,
  Firmware,
  FirmwareListener,
  Mode,
  Result,
  Target,
} from "./autopilot/firmware.ts";
export { coasted } from "./autopilot/guidance.ts";
export { Parameters, type AutopilotName } from "./autopilot/parameters.ts";
export { fullSetpoint, type SetpointFields } from "./autopilot/setpoint.ts";
export { SimulatedVehicle } from "./ideal/simulated-vehicle.ts";
