import { pointAlong, wrapAngle, type Path, type Vec3 } from "@goshawk/geometry";
import type { Frontier } from "./frontier.ts";

/** Nearer than this along the path, in metres, unknown space is looked at directly. */
const CLOSE = 1;
const NEAREST_GAZE = 1.5;
export const FARTHEST_GAZE = 6;
/** Something nearer than this, in metres on the level, has no clear bearing. */
const OVERHEAD = 0.15;

/** The heading for the camera: toward where the path enters unknown space, which is what limits the speed. */
export function chooseHeading(path: Path, { length, blocker }: Frontier): number | undefined {
  const isHeldUp = blocker !== undefined && length < CLOSE;
  return bearing(path[0], isHeldUp ? blocker : pointAlong(path, Math.max(length, NEAREST_GAZE)).point);
}

export function bearing(from: Vec3, to: Vec3): number | undefined {
  const [east, north] = [to[0] - from[0], to[1] - from[1]];
  return Math.hypot(east, north) < OVERHEAD ? undefined : Math.atan2(north, east);
}

export function isFacing(heading: number, wanted: number | undefined, tolerance: number): boolean {
  return wanted === undefined || Math.abs(wrapAngle(wanted - heading)) <= tolerance;
}
