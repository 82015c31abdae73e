import { distance, type Path, type Vec3 } from "@goshawk/geometry";
import type { OpenSpace } from "./open-space.ts";

/** The shortest way that only the fences bend, by A* over their corners; undefined if they leave none. */
export function fenceDetour(
  { fence, fenceMargin, map }: OpenSpace,
  start: Vec3,
  goal: Vec3,
): Path | undefined {
  const sees = (from: Vec3, to: Vec3): boolean => fence.gapAlong(from, to) >= fenceMargin / 2;
  if (sees(start, goal)) return [start, goal];
  const corners = fence.cornersAt(fenceMargin + 2 * map.voxel).map(([x, y]): Vec3 => [x, y, goal[2]]);
  const open = [start, ...corners, goal].map((point) => ({
    point,
    length: point === start ? 0 : Infinity,
    path: [start],
  }));
  const estimate = ({ point, length }: (typeof open)[number]): number => length + distance(point, goal);
  for (;;) {
    const best = open.reduce((one, other) => (estimate(other) < estimate(one) ? other : one));
    if (best.length === Infinity) return undefined;
    if (best.point === goal) return best.path;
    open.splice(open.indexOf(best), 1);
    for (const next of open) {
      const length = best.length + distance(best.point, next.point);
      if (length < next.length && sees(best.point, next.point))
        [next.length, next.path] = [length, [...best.path, next.point]];
    }
  }
}
