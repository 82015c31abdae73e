export { findContradictions } from "./contradictions.ts";
export type { OptionReport, Rejection, ReplanReport, Stage } from "./report.ts";
export { settingsSchema, withAltitudeBand, type FlightSettings, type Settings } from "./settings.ts";
