import type { Vec3 } from "@goshawk/geometry";
import type { PathResult, SearchSpace } from "./jps/search-space.ts";
import { straighten } from "./straighten.ts";

/** An end inside an inflated obstacle is moved to the nearest open cell; the path still starts at `start`. */
export function connect(space: SearchSpace, start: Vec3, end: Vec3, isAnyAngle: boolean): PathResult {
  const from = space.nearestOpen(start);
  const to = space.nearestOpen(end);
  if (from === undefined) return { status: "start-blocked" };
  if (to === undefined) return { status: "goal-blocked" };
  if (isAnyAngle && space.sees(from, to)) return { status: "found", path: [start, to] };
  const { status, path } = space.search(from, to);
  if (path === undefined) return { status };
  const shaped = isAnyAngle ? straighten(space, path) : path;
  return { status, path: [start, ...shaped.slice(shaped.length > 1 ? 1 : 0)] };
}
