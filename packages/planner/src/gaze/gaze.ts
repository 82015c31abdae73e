import { pointAlong, wrapAngle, type Path, type Vec3 } from "@goshawk/geometry";
import { isHeldUp, type Frontier } from "./frontier.ts";

const NEAREST_GAZE = 1.5;
export const FARTHEST_GAZE = 6;
/** Something nearer than this, in metres on the level, has no clear bearing. */
const OVERHEAD = 0.15;

/** The heading for the camera: toward where the path enters unknown space, which is what limits the speed. */
export function chooseHeading(path: Path, frontier: Frontier): number | undefined {
  const ahead = pointAlong(path, Math.max(frontier.length, NEAREST_GAZE)).point;
  return bearing(path[0], isHeldUp(frontier) ? frontier.blocker : ahead);
}

export function bearing(from: Vec3, to: Vec3): number | undefined {
  const [east, north] = [to[0] - from[0], to[1] - from[1]];
  return Math.hypot(east, north) < OVERHEAD ? undefined : Math.atan2(north, east);
}

export function isFacing(heading: number, wanted: number | undefined, tolerance: number): boolean {
  return wanted === undefined || Math.abs(wrapAngle(wanted - heading)) <= tolerance;
}
