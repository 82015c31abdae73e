export { cloudOf, type Cloud } from "./cloud.ts";
export { CloudFilter } from "./cloud-filter.ts";
export { Surroundings, type Hazard } from "./surroundings.ts";
export { findCollision, GROWTH_PADDING, leastClearance, SWEEP_PADDING, type Collision } from "./sweep.ts";
export { WALL_TOLERANCE, WallFinder, type Wall } from "./walls.ts";
