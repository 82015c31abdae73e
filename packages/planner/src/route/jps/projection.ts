import { lerp, type Path, type Vec3 } from "@goshawk/geometry";
import type { Box } from "@goshawk/voxel-map";
import { fenceDetour } from "../fence-detour.ts";
import type { OpenSpace } from "../open-space.ts";

/**
 * The way from Q on to the goal, or just the goal if that is in the box. Q is where the straight line passes the centres of the
 * box's outermost cells; a fence in the way bends that line. Undefined if the fences leave no way.
 */
export function projectGoal(space: OpenSpace, { min, max }: Box, start: Vec3, goal: Vec3): Path | undefined {
  const { map } = space;
  const path = fenceDetour(space, space.nearestOpen(start) ?? start, space.nearestOpen(goal) ?? goal)
    ?.with(0, start)
    .with(-1, goal);
  if (path === undefined) return undefined;
  const [low, high] = [map.centreOf(min), map.centreOf([max[0] - 1, max[1] - 1, max[2] - 1])];
  // The band's edges lie up to a cell beyond the centres of its outer layers.
  const slack = [0, 0, map.voxel];
  for (let segment = 0; segment + 1 < path.length; segment++) {
    const [from, to] = [path[segment], path[segment + 1]];
    const shares = to.map((value, axis) => {
      const face =
        value > high[axis] + slack[axis] ? high[axis] : value < low[axis] - slack[axis] ? low[axis] : value;
      return face === value ? 1 : Math.max((face - from[axis]) / (value - from[axis]), 0);
    });
    const share = Math.min(...shares);
    if (share < 1) return [lerp(from, to, share), ...path.slice(segment + 1)];
  }
  return [goal];
}
