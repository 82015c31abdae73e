import { MOST_FENCE_CORNERS, type Settings } from "./settings.ts";

const MAX_MAP_CELLS = 32e6;
const MAX_MAP_EDGE = 992;

/** One sentence for each pair of settings that cannot both hold. */
export function findContradictions({ planner, vehicle, camera }: Settings): string[] {
  const { altitude, voxel, mapSize, innerRadius, outerRadius } = planner;
  const reach = vehicle.radius + vehicle.margin;
  const cells = mapSize.map((extent) => Math.round(extent / voxel));
  const corners = [planner.geofence ?? [], ...(planner.noFlyZones ?? [])].flat().length;
  const rules: [broken: boolean, message: string][] = [
    [
      altitude !== undefined && altitude[1] - altitude[0] < voxel - 1e-9,
      `planner.altitude (${altitude?.join(" to ")}) must rise by at least planner.voxel (${voxel})`,
    ],
    [
      corners > MOST_FENCE_CORNERS,
      `planner.geofence and planner.noFlyZones have ${corners} corners; the limit is ${MOST_FENCE_CORNERS}`,
    ],
    [innerRadius[0] > innerRadius[1], `planner.innerRadius (${innerRadius.join(" to ")}) must not fall`],
    [
      innerRadius[1] >= outerRadius,
      `planner.innerRadius (up to ${innerRadius[1]}) must stay below planner.outerRadius (${outerRadius})`,
    ],
    [
      camera.minRange >= camera.range,
      `camera.minRange (${camera.minRange}) must be below camera.range (${camera.range})`,
    ],
    [
      camera.lidar !== undefined && camera.lidar.elevation[0] >= camera.lidar.elevation[1],
      `camera.lidar.elevation (${camera.lidar?.elevation.join(" to ")}) must rise`,
    ],
    [
      camera.range < 3 * reach,
      `camera.range (${camera.range}) must be at least three times vehicle.radius plus vehicle.margin`,
    ],
    [
      Math.min(mapSize[0], mapSize[1]) < 8 * reach + 20 * voxel || mapSize[2] < 2 * reach + 6 * voxel,
      `planner.mapSize (${mapSize.join(" × ")}) is too small for vehicle.radius (${vehicle.radius}) at planner.voxel (${voxel})`,
    ],
    [
      reach > 28 * voxel,
      `vehicle.radius plus vehicle.margin must be at most 28 times planner.voxel (${voxel})`,
    ],
    [
      cells[0] * cells[1] * cells[2] > MAX_MAP_CELLS || Math.max(...cells) > MAX_MAP_EDGE,
      `planner.mapSize at planner.voxel (${voxel}) is ${cells.join(" × ")} cells; the limit is ${MAX_MAP_CELLS / 1e6} million, and ${MAX_MAP_EDGE} on a side`,
    ],
  ];
  return rules.filter(([broken]) => broken).map(([, message]) => message);
}
