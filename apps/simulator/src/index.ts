export { DepthCamera } from "@goshawk/sensors";
export { SimulatedVehicle } from "@goshawk/vehicle";
export { simulateFlight } from "./flight/flight.ts";
export type { Mission } from "./flight/mission.ts";
export type { FlightObserver, Sample } from "./flight/observer.ts";
export type { Summary } from "./flight/summary.ts";
