import { pointAlong, radians, pathLength, wrapAngle, type Path, type Vec3 } from "@goshawk/geometry";
import type { Settings } from "../settings/settings.ts";
import type { Evasion } from "../trajectory/profile.ts";
import { fieldOfView } from "./field-of-view.ts";
import { isHeldUp, type Frontier } from "./frontier.ts";

/** Within this of the way, even a narrow lens shows both sides of it. */
const FACING = radians(20);
/** Metres along the path. A nearer point swings about, and a farther one is often round a corner. */
const NEAREST_GAZE = 1.5;
export const FARTHEST_GAZE = 6;
/** A scan goes this share of the way to the edge of the view, and stays for as long as the tracker needs. */
const SCAN = { share: 0.46, seconds: 0.7 };
/** Something nearer than this, in metres on the level, has no clear bearing. */
const OVERHEAD = 0.15;

/** The heading for the camera: toward where the path enters unknown space, which is what limits the speed. */
export function chooseHeading(path: Path, frontier: Frontier): number | undefined {
  const ahead = pointAlong(path, Math.max(frontier.length, NEAREST_GAZE)).point;
  return bearing(path[0], isHeldUp(frontier) ? frontier.blocker : ahead);
}

/** Along the evasion, since what is not tracked yet is the greater danger; and a little toward the mover, to keep that in view. */
export function gazeInTraffic(
  camera: Settings["camera"],
  { path, threat }: Evasion,
  alongRoute: number | undefined,
): number | undefined {
  const toMover = bearing(path[0], threat.position);
  const way =
    pathLength(path) > NEAREST_GAZE / 2
      ? bearing(path[0], pointAlong(path, 2 * NEAREST_GAZE).point)
      : alongRoute;
  if (way === undefined || toMover === undefined) return way ?? toMover;
  const { side } = fieldOfView(camera);
  const off = wrapAngle(toMover - way);
  return Math.abs(off) > side ? way : way + off / 4;
}

/** What to add to the heading among movers: a camera looks to the left and right in turn, without losing sight of the way. */
export function scanAt(camera: Settings["camera"], time: number): number {
  const { side, seesAllRound } = fieldOfView(camera);
  return seesAllRound ? 0 : SCAN.share * side * (Math.floor(time / SCAN.seconds) % 2 === 0 ? 1 : -1);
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
