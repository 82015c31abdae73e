import { pointAlong, radians, type Path, type Vec3 } from "@goshawk/geometry";
import { isHeldUp, type Frontier } from "./frontier.ts";

/** Within this of the way, even a narrow lens shows both sides of it. */
const FACING = radians(20);
/** Metres along the path. A nearer point swings about, and a farther one is often round a corner. */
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

/** `facing` is a unit vector, or zero for a sensor that sees all round. */
export function isFacing([x, y]: Vec3, wanted: number | undefined): boolean {
  return (
    wanted === undefined || x * Math.cos(wanted) + y * Math.sin(wanted) >= Math.cos(FACING) * Math.hypot(x, y)
  );
}
