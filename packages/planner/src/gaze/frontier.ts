import type { Surroundings } from "@goshawk/collision";
import { pathLength, pointAlong, type Path, type Vec3 } from "@goshawk/geometry";

export interface Frontier {
  /** How far along the path the ball stays out of unknown space. */
  readonly length: number;
  /** The unknown voxel that it then meets; absent if it meets none. */
  readonly blocker?: Vec3;
}

/** Metres along the path. */
const CLOSE = 1;

/** Whether unknown space is so near that it keeps the vehicle from moving on. */
export function isHeldUp(frontier: Frontier): frontier is Required<Frontier> {
  return frontier.blocker !== undefined && frontier.length < CLOSE;
}

/** Follows the path for at most `reach` metres. It samples coarsely, so it guides and never vouches. */
export function findFrontier(surroundings: Surroundings, path: Path, ball: number, reach: number): Frontier {
  const end = Math.min(pathLength(path), reach);
  const step = ball / 2;
  for (let length = 0; length < end; length += step) {
    const blocker = surroundings.nearestUnknown(pointAlong(path, Math.min(length + step, end)).point, ball);
    if (blocker !== undefined) return { length, blocker };
  }
  return { length: end };
}
