export { describeRoute } from "./describe.ts";
export { trackingMargin, withFence, zoneClearance, type Zone } from "./fence.ts";
export { missionFromItems, zonesFromItems, type Item } from "./formats/items.ts";
export { readMission } from "./formats/read.ts";
export { project, type Coordinates, type Firmware, type Origin } from "./geodesy.ts";
export { missionThrough, type Mission, type MissionZone, type Point } from "./mission.ts";
export {
  localWaypoints,
  needsOrigin,
  placeMission,
  takeOffLevel,
  type Route,
  type Site,
  type Waypoint,
} from "./route.ts";
export { WaypointSequence, type Progress } from "./waypoint-sequence.ts";
