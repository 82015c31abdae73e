import { rotate, scale, type Pose, type Vec3 } from "@goshawk/geometry";
import type { Cell } from "../box.ts";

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
