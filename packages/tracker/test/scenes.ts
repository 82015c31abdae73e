import {
  add,
  pinhole,
  quaternionFromEuler,
  rotate,
  scale,
  type Pose,
  type SensorFrame,
  type Vec3,
} from "@goshawk/geometry";
import type { SensorOptions } from "@goshawk/voxel-map";
import { DepthRenderer, RayCaster, World, type Model } from "@goshawk/world";
import fc from "fast-check";

const INTRINSICS = pinhole(120, 80, Math.PI / 2);
const LEVEL = [0, 0, 0, 1] as const;

export const between = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: 0, max: 1000 })).map((share) => min + ((max - min) * share) / 1000);
export const toward = (angle: number, length: number): Vec3 => [
  length * Math.cos(angle),
  length * Math.sin(angle),
  0,
];
export const facing = (position: Vec3, yaw = 0): Pose => ({
  position,
  orientation: quaternionFromEuler(0, 0, yaw),
});

export function column([x, y]: Vec3, radius: number, length: number): Model {
  const pose = { position: [x, y, length / 2] as const, orientation: LEVEL };
  return { name: "column", shapes: [{ kind: "cylinder", pose, radius, length }] };
}

/** A person of 0.6 × 1.8 m or a cube of 0.8 m, whose centre passes through timed places. */
export function body(kind: "person" | "cube", ...way: [time: number, centre: Vec3][]): Model {
  const waypoints = way.map(([time, position]) => ({ time, pose: { position, orientation: LEVEL } }));
  const { pose } = waypoints[0];
  const shapes =
    kind === "person"
      ? column(pose.position, 0.3, 1.8).shapes
      : [{ kind: "box", pose, size: [0.8, 0.8, 0.8] } as const];
  return { name: kind, shapes, script: { waypoints, loop: false, delay: 0 } };
}

export const steady = (kind: "person" | "cube", from: Vec3, velocity: Vec3) =>
  body(kind, [0, from], [10, add(from, scale(velocity, 10))]);

export const onGround = (...models: Model[]) =>
  new World([
    { name: "ground", shapes: [{ kind: "plane", point: [0, 0, 0], normal: [0, 0, 1] }] },
    ...models,
  ]);

export interface TestSensor {
  readonly options: SensorOptions;
  readonly period: number;
  capture(time: number, pose: Pose): SensorFrame;
}

/** With `noise`, each depth errs by that times its square, and the sky is blank. */
export function camera(world: World, noise = 0, random: () => number = () => 0.5): TestSensor {
  const renderer = new DepthRenderer(world, INTRINSICS, noise > 0 ? 20 : 10);
  const depth = new Float32Array(INTRINSICS.width * INTRINSICS.height);
  return {
    options: { noise },
    period: 0.05,
    capture(time, pose) {
      renderer.render(pose, depth, time);
      for (let n = 0; noise > 0 && n < depth.length; n++)
        depth[n] = depth[n] < Infinity ? depth[n] * (1 + 2.45 * noise * depth[n] * (random() - random())) : 0;
      return { kind: "depth", time, pose, intrinsics: INTRINSICS, depth };
    },
  };
}

/** Rings 2° apart over the half in front. */
export function lidar(world: World): TestSensor {
  const caster = new RayCaster(world);
  const ray = new Float64Array(6);
  const beams = Array.from({ length: 26 * 130 }, (_, n) =>
    rotate(quaternionFromEuler(0, 0.035 * (n % 26) - 0.44, 0.024 * Math.floor(n / 26) - 1.55), [1, 0, 0]),
  );
  return {
    options: { rangeNoise: 0.02, view: { kind: "lidar", azimuth: Math.PI, elevation: [-0.45, 0.45] } },
    period: 0.1,
    capture(time, pose) {
      const points: number[] = [];
      ray.set(pose.position);
      for (const beam of beams) {
        ray.set(rotate(pose.orientation, beam), 3);
        const range = caster.cast(ray, 30, time);
        if (range < Infinity) points.push(range * beam[0], range * beam[1], range * beam[2]);
      }
      return { kind: "cloud", time, pose, points: Float32Array.from(points) };
    },
  };
}

export function* frames(sensor: TestSensor, seconds: number, poseAt: (time: number) => Pose) {
  for (let n = 0; n * sensor.period <= seconds + 1e-9; n++)
    yield sensor.capture(n * sensor.period, poseAt(n * sensor.period));
}
