export { findContradictions } from "./contradictions.ts";
export { findMountingFault } from "./field-of-view.ts";
export { sensorOptionsOf } from "./sensor-options.ts";
export type { OptionReport, Rejection, ReplanReport, Stage } from "./report.ts";
export { settingsSchema, withAltitudeBand, type FlightSettings, type Settings } from "./settings.ts";
export { mapCentreFor, mapOptionsOf, startBubbleOf } from "./map-layout.ts";
export { Planner, type Plan, type PlanRequest } from "./planner.ts";
export type { Verdict } from "./verdicts.ts";
