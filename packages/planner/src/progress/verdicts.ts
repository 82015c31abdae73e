import type { Surroundings } from "@goshawk/collision";
import type { Vec3 } from "@goshawk/geometry";
import { fenceClearance } from "../safety/geofence.ts";
import { marginsOf } from "../safety/margins.ts";
import type { Rejection } from "../report/report.ts";
import type { DeadEnd } from "../route/route.ts";
import type { FlightSettings } from "../settings/settings.ts";

/** How a flight ends. A failure's reason names the cause and the setting to look at. */
export interface Verdict {
  readonly outcome: "reached" | "unreachable" | "stalled";
  readonly reason: string;
}

export const REACHED: Verdict = { outcome: "reached", reason: "at rest at the goal" };

const UNKNOWN_ALL_ROUND: Verdict = {
  outcome: "stalled",
  reason:
    "unknown space all round, which the camera cannot see from anywhere within reach; look at camera.mount, camera.horizontalFov and camera.range, and at whether open space gives invalid pixels",
};

function gapNeeded(settings: FlightSettings): string {
  // Half a voxel for the two shapes, and for `paper` the spacing of the points that its search tries.
  const { profile, voxel } = settings.planner;
  const { wall, setOff, path } = marginsOf(settings);
  const width = (profile === "agile" ? 2 * (wall + setOff) + voxel / 2 : 2 * path + 1.5 * voxel).toFixed(2);
  return `any gap is narrower than the vehicle, which needs ${width} m; look at vehicle.radius, vehicle.margin, planner.voxel and planner.altitude`;
}

/** For a vehicle at rest at the open point that is nearest to the goal. It blames an obstacle only if one was seen there. */
export function shortOfGoal(settings: FlightSettings, surroundings: Surroundings, goal: Vec3): Verdict {
  const room = marginsOf(settings).path + settings.planner.voxel;
  if (surroundings.distanceTo("occupied", goal, room) < room) {
    const reason = `the goal is inside an obstacle, or within ${room.toFixed(2)} m of one; move the goal, or look at vehicle.radius and vehicle.margin`;
    return { outcome: "unreachable", reason };
  }
  if (fenceClearance(settings.planner, goal) >= room) return UNKNOWN_ALL_ROUND;
  return {
    outcome: "unreachable",
    reason:
      "the goal is outside the geofence, or within vehicle.margin of it; look at planner.geofence and planner.noFlyZones",
  };
}

export function noPath(settings: FlightSettings, deadEnd: DeadEnd, hasSuspects: boolean): Verdict {
  if (deadEnd === "search budget") {
    return {
      outcome: "stalled",
      reason: "the path search runs out of nodes; look at planner.searchBudget and planner.voxel",
    };
  }
  // Only the grid of `paper` takes a suspect for an obstacle.
  if (hasSuspects && settings.planner.profile === "paper") return UNKNOWN_ALL_ROUND;
  const { geofence, noFlyZones = [] } = settings.planner;
  const walled = geofence === undefined && noFlyZones.length === 0 ? "walled in" : "walled in or fenced off";
  const cause =
    deadEnd === "goal enclosed" ? `the goal is inside an obstacle or ${walled}` : `the vehicle is ${walled}`;
  return { outcome: "unreachable", reason: `${cause}, and ${gapNeeded(settings)}` };
}

export function noHeadway(
  settings: FlightSettings,
  isHeldByUnknown: boolean,
  rejected: readonly Rejection[],
): Verdict {
  if (isHeldByUnknown) return UNKNOWN_ALL_ROUND;
  const { patience, profile } = settings.planner;
  const memory = profile === "paper" ? "planner.mapSize, or use the agile profile" : "planner.memorySize";
  const cause =
    rejected.length > 0
      ? gapNeeded(settings)
      : `the dead end may be larger than the map remembers; look at ${memory}`;
  return { outcome: "stalled", reason: `no headway for ${patience} s (planner.patience): ${cause}` };
}
