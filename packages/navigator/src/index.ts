export {
  fenceClearance,
  findContradictions,
  findMountingFault,
  settingsSchema,
  withAltitudeBand,
} from "@goshawk/planner";
export type { FlightSettings, ReplanReport, Settings } from "@goshawk/planner";
export type { Mover } from "@goshawk/tracker";
export type { MapChange, NavigatorEvent, Setpoint, Status } from "./events.ts";
export { FusionWorker, type FusionJob, type FusionResult } from "./fusion-worker.ts";
export { Navigator } from "./navigator.ts";
export { PlanWorker, type PlanJob, type PlanResult } from "./plan-worker.ts";
export { createSharedMap } from "./shared-map.ts";
export type { Workers } from "./workers.ts";
