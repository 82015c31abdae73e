export { DepthCamera } from "@goshawk/sensors";
export { SimulatedVehicle } from "@goshawk/vehicle";
export { simulateFlight } from "./flight.ts";
export type { Mission } from "./mission.ts";
export type { FlightObserver, Sample } from "./observer.ts";
export type { Summary } from "./summary.ts";
