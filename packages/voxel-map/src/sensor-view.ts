import { rotate, scale, type Pose, type Vec3 } from "@goshawk/geometry";
import { z } from "zod";
import type { Cell } from "./box.ts";

export const sensorModelSchema = z.strictObject({
  /** Depth up to which the sensor is trusted, m. */
  range: z.number().positive().default(10),
  /** Depth below which it is blind, m. */
  minRange: z.number().min(0).default(0),
  /** Standard deviation of depth ÷ depth², 1/m. */
  noise: z.number().min(0).default(0),
});

export type SensorModel = z.output<typeof sensorModelSchema>;

/** Free space ends this many standard deviations before a return. */
const NOISE_MARGIN = 3;

/** How far a ray that was measured to `depth` is surely clear. */
export function clearUpTo(depth: number, { noise }: SensorModel): number {
  return depth - NOISE_MARGIN * noise * depth * depth;
}

/** The depth at which a return's standard deviation reaches half a voxel. */
export function preciseUpTo({ noise }: SensorModel, voxel: number): number {
  return Math.sqrt(voxel / 2 / noise);
}

/** A sensor's pose in cells from a corner; its axes are in cells per metre. */
export interface SensorView {
  readonly eye: Vec3;
  readonly forward: Vec3;
  readonly left: Vec3;
  readonly up: Vec3;
}

export function sensorView({ position, orientation }: Pose, corner: Cell, voxel: number): SensorView {
  const axis = (direction: Vec3): Vec3 => scale(rotate(orientation, direction), 1 / voxel);
  return {
    eye: [position[0] / voxel - corner[0], position[1] / voxel - corner[1], position[2] / voxel - corner[2]],
    forward: axis([1, 0, 0]),
    left: axis([0, 1, 0]),
    up: axis([0, 0, 1]),
  };
}
