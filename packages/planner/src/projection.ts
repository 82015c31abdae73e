import { distance, lerp, type Path, type PathPoint, type Vec3 } from "@goshawk/geometry";
import type { VoxelMap } from "@goshawk/voxel-map";
import type { SearchSpace } from "./search-space.ts";

/** Q: where a path that starts inside the search space first leaves it. Undefined if it never does. */
export function findExit(space: SearchSpace, path: Path, voxel: number): PathPoint | undefined {
  const [low, high] = space.corners;
  // The band's edges lie up to a cell beyond the centres of its outer layers.
  const slack = [0, 0, voxel];
  for (let segment = 0; segment + 1 < path.length; segment++) {
    const [from, to] = [path[segment], path[segment + 1]];
    const shares = to.map((value, axis) => {
      const face =
        value > high[axis] + slack[axis] ? high[axis] : value < low[axis] - slack[axis] ? low[axis] : value;
      return face === value ? 1 : Math.max((face - from[axis]) / (value - from[axis]), 0);
    });
    const share = Math.min(...shares);
    if (share < 1) return { point: lerp(from, to, share), segment };
  }
  return undefined;
}

/** Whether a path crosses an obstacle that the map remembers. Beyond the memory nothing is in the way. */
export function crossesMemory(map: VoxelMap, path: Path): boolean {
  const { min, max } = map.memory;
  const diagonal = distance(min, max);
  return path.slice(1).some((to, segment) => {
    const from = path[segment];
    const cells = distance(from, to) / map.voxel;
    // A taut path grazes the inflation, so one inflated sample is not yet a crossing.
    for (let step = 0, depth = 0; step < Math.min(cells, diagonal); step++) {
      const [i, j, k] = map.cellAt(lerp(from, to, step / cells));
      depth = map.inflatedBits(i, j, k) & 1 ? depth + 1 : 0;
      if (depth * map.voxel > map.inflation) return true;
    }
    return false;
  });
}
