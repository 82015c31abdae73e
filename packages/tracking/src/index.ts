export type { Quantity } from "./caps.ts";
export { Creep } from "./creep.ts";
export { fitLimits, limitParameters, type Parameters, type Shortfall } from "./fit-limits.ts";
export { fitMargins } from "./fit-margins.ts";
export type { TrackingError } from "./follower.ts";
export type { Estimate, Jump, MapFrame } from "./map-frame.ts";
export { trackingSchema, type AgentSettings, type AutopilotName, type FeedForwardTerms } from "./settings.ts";
export {
  TrackingNavigator,
  type Failure,
  type Setpoints,
  type TrackingListener,
} from "./tracking-navigator.ts";
export { fitToWind, WindGauge } from "./wind.ts";
