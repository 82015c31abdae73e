export type { Box, Cell } from "./box.ts";
export type { MapOptions } from "./layers.ts";
export { Mapper, type SensorOptions } from "./mapper.ts";
export type { ObstacleChange } from "./publisher.ts";
export { VoxelMap, type VoxelState } from "./voxel-map.ts";
