import type { Vec3 } from "@goshawk/geometry";
import type { Model, Shape } from "../shapes.ts";

/** A number drawn evenly from [min, max). */
export type Uniform = (min: number, max: number) => number;

/** What stands on the ground, and the ends of the flight. */
export interface Layout {
  readonly models: Model[];
  readonly start: Vec3;
  readonly goal: Vec3;
  readonly altitude?: readonly [min: number, max: number];
}

export function seededUniform(seed: number): Uniform {
  let state = mix(mix(Math.floor(seed / 2 ** 32)) ^ seed);
  return (min, max) => {
    state = (state + 0x9e3779b9) | 0;
    return min + ((max - min) * mix(state)) / 2 ** 32;
  };
}

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export function column(x: number, y: number, radius: number, height: number): Shape {
  const position: Vec3 = [x, y, height / 2];
  return { kind: "cylinder", pose: { position, orientation: [0, 0, 0, 1] }, radius, length: height };
}

/** The axis-aligned box between two opposite corners. */
export function block(from: Vec3, to: Vec3): Shape {
  const [x, y, z] = from.map((value, axis) => (value + to[axis]) / 2);
  const [width, depth, height] = from.map((value, axis) => Math.abs(to[axis] - value));
  return {
    kind: "box",
    pose: { position: [x, y, z], orientation: [0, 0, 0, 1] },
    size: [width, depth, height],
  };
}
