import type { Vec3 } from "@goshawk/geometry";
import type { VoxelMap } from "@goshawk/voxel-map";
import { marginsOf } from "../safety/margins.ts";
import { startBubbleOf } from "./map-layout.ts";
import type { FlightSettings } from "./settings.ts";

/** Fewer cells than this are a false return or a stone, and no floor. */
const LEAST_FLOOR = 5;

/**
 * A start within the margin of the floor must rise before it can move, into space that the sensor cannot see. Once that floor
 * is seen, this is the disc that makes the start bubble as high as that of a start which keeps the margin. It holds no seen obstacle.
 */
export function findHeadroom(
  settings: FlightSettings,
  map: VoxelMap,
  start: Vec3,
): { readonly centre: Vec3; readonly radius: number; readonly halfHeight: number } | undefined {
  const { voxel } = map;
  const bubble = startBubbleOf(settings);
  const { path } = marginsOf(settings);
  const [i, j] = map.cellAt(start);
  const reach = Math.ceil(bubble.radius / voxel);
  const occupiedIn = (k: number): (readonly [number, number])[] => {
    const cells: [number, number][] = [];
    for (let y = -reach; y <= reach; y++)
      for (let x = -reach; x <= reach; x++) if (map.occupiedBits(i + x, j + y, k) & 1) cells.push([x, y]);
    return cells;
  };
  for (
    let k = Math.floor((start[2] - settings.vehicle.radius) / voxel);
    (k + 1) * voxel > start[2] - path;
    k--
  ) {
    if (occupiedIn(k).filter(([x, y]) => map.isFree(i + x, j + y, k + 1)).length < LEAST_FLOOR) continue;
    const [bottom, top] = [start[2], (k + 1) * voxel + path].map((height) => height + bubble.halfHeight);
    let { radius } = bubble;
    for (let layer = Math.floor(bottom / voxel); layer * voxel <= top; layer++)
      for (const [x, y] of occupiedIn(layer)) radius = Math.min(radius, (Math.hypot(x, y) - 2) * voxel);
    return {
      centre: [start[0], start[1], (bottom + top) / 2],
      radius: Math.max(radius, 0),
      halfHeight: (top - bottom) / 2,
    };
  }
  return undefined;
}
