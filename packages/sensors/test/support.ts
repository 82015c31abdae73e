import { resolveConfig, setting } from "@goshawk/config";
import { quaternionFromEuler, type Pose, type Vec3 } from "@goshawk/geometry";
import type { Model } from "@goshawk/world";

export const configure = (settings: Record<string, unknown>) =>
  resolveConfig(Object.entries(settings).map(([key, value]) => setting(key, value, "test")));

export const poseAt = (position: Vec3, yaw = 0): Pose => ({
  position,
  orientation: quaternionFromEuler(0, 0, yaw),
});
export const ORIGIN = poseAt([0, 0, 0]);

/** Faces the origin from `distance` along x. */
export const wall = (distance: number): Model => ({
  name: "wall",
  shapes: [{ kind: "plane", point: [distance, 0, 0], normal: [-1, 0, 0] }],
});

/** A thin board that faces the origin. */
export const board = (name: string, [x, y, z]: Vec3, width: number, height: number): Model => ({
  name,
  shapes: [{ kind: "box", pose: poseAt([x + 5e-5, y, z]), size: [1e-4, width, height] }],
});

export const mean = (values: readonly number[]) =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
export const rms = (values: readonly number[]) => Math.sqrt(mean(values.map((value) => value ** 2)));
