import { clamp, perAxis } from "@goshawk/geometry";
import type { Box, VoxelMap } from "@goshawk/voxel-map";

/**
 * The part of `box` within the altitude band, with a rim around it. Outside the map all is unknown,
 * so the rim lets a path go round whatever reaches the map's edge.
 */
export function searchBox(map: VoxelMap, { min, max }: Box, [low, high]: readonly [number, number]): Box {
  const rim = Math.ceil(map.inflation / map.voxel) + 1;
  const lowest = Math.max(Math.ceil(low / map.voxel - 0.5), min[2] - 1);
  const highest = Math.min(Math.floor(high / map.voxel - 0.5), max[2]);
  return {
    min: [min[0] - rim, min[1] - rim, lowest],
    max: [max[0] + rim, max[1] + rim, Math.max(highest, lowest) + 1],
  };
}

/** The layers of a box from one to the other, or the nearest that it has. */
export function slab({ min, max }: Box, oneLayer: number, otherLayer: number): Box {
  const layers = [oneLayer, otherLayer].map((layer) => clamp(layer, min[2], max[2] - 1));
  return { min: [min[0], min[1], Math.min(...layers)], max: [max[0], max[1], Math.max(...layers) + 1] };
}

export function hull(a: Box, b: Box): Box {
  return {
    min: perAxis((axis) => Math.min(a.min[axis], b.min[axis])),
    max: perAxis((axis) => Math.max(a.max[axis], b.max[axis])),
  };
}

/** Grown to multiples of 64 cells within `limit`, so that its grid is seldom allocated anew. */
export function snapped({ min, max }: Box, limit: Box): Box {
  return {
    min: perAxis((axis) => Math.max(min[axis] & ~63, limit.min[axis])),
    max: perAxis((axis) => Math.min((max[axis] | 63) + 1, limit.max[axis])),
  };
}
