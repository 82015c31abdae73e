export { findContradictions, settingsSchema, withAltitudeBand } from "@goshawk/planner";
export type { FlightSettings, ReplanReport, Settings } from "@goshawk/planner";
export type { MapChange, NavigatorEvent, Setpoint, Status } from "./events.ts";
