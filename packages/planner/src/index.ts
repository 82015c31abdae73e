export { findContradictions } from "./settings/contradictions.ts";
export { findMountingFault } from "./gaze/field-of-view.ts";
export { fenceClearance } from "./safety/geofence.ts";
export { sensorOptionsOf } from "./settings/sensor-options.ts";
export type { OptionReport, Rejection, ReplanReport, Stage } from "./report/report.ts";
export { settingsSchema, withAltitudeBand, type FlightSettings, type Settings } from "./settings/settings.ts";
export { mapCentreFor, mapOptionsOf, startBubbleOf } from "./settings/map-layout.ts";
export { Planner, type Plan, type PlanRequest } from "./planner.ts";
export type { Verdict } from "./progress/verdicts.ts";
