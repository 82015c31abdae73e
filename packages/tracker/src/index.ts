export { predict, type Mover } from "./mover.ts";
export { trackerSchema, type TrackerOptions } from "./settings.ts";
export { Tracker, type TrackerUpdate } from "./tracker.ts";
