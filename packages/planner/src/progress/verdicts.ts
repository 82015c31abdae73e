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
    "unknown space all round, which the camera cannot see from anywhere within reach; look at camera.mount, camera.horizontalFov and camera.range, at whether open space gives invalid pixels, and at whether the start is within vehicle.margin of the floor",
};

function gapNeeded(settings: FlightSettings): string {
  // Half a voxel for the two shapes, and the spacing of the points that the search tries.
  const { profile, voxel } = settings.planner;
  const width = (2 * marginsOf(settings).path + (profile === "agile" ? 1 : 1.5) * voxel).toFixed(2);
  return `any gap is narrower than the vehicle, which needs ${width} m; look at vehicle.radius, vehicle.margin, planner.voxel and planner.altitude`;
}

export function goalInObstacle(settings: FlightSettings): Verdict {
  const room = marginsOf(settings).path.toFixed(2);
  return {
    outcome: "unreachable",
    reason: `the goal is inside an obstacle, or within ${room} m of one; move the goal, or look at vehicle.radius and vehicle.margin`,
  };
}

export function noPath(settings: FlightSettings, deadEnd: DeadEnd, isShunning: boolean): Verdict {
  if (deadEnd === "search budget") {
    return {
      outcome: "stalled",
      reason: "the path search runs out of nodes; look at planner.searchBudget and planner.voxel",
    };
  }
  if (isShunning) return UNKNOWN_ALL_ROUND;
  const cause =
    deadEnd === "goal enclosed" ? "the goal is inside an obstacle or walled in" : "the vehicle is walled in";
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
