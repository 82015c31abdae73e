export type { Box, Cell } from "./box.ts";
export type { ObstacleChange } from "./integration/publisher.ts";
export type { MapOptions } from "./layers.ts";
export { Mapper } from "./mapper.ts";
export { ReturnFilter } from "./measurement/return-filter.ts";
export type { SensorOptions } from "./measurement/sensor-model.ts";
export { WHOLE_VOXEL, type Shape } from "./shape.ts";
export { VoxelMap, type VoxelState } from "./voxel-map.ts";
