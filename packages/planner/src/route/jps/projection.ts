import { distance, lerp, type Path, type PathPoint } from "@goshawk/geometry";
import type { Box, VoxelMap } from "@goshawk/voxel-map";

/** Q: where a path that starts inside the box first passes the centres of its outermost cells, if it does. */
export function findExit(map: VoxelMap, { min, max }: Box, path: Path): PathPoint | undefined {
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
