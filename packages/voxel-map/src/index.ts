export type { Box, Cell } from "./box.ts";
export type { MapOptions } from "./layers.ts";
export { Mapper, type ObstacleChange, type SensorOptions } from "./mapper.ts";
export { VoxelMap, type VoxelState } from "./voxel-map.ts";
