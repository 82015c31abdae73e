import { SWEEP_PADDING, WALL_TOLERANCE } from "@goshawk/collision";
import { radians } from "@goshawk/geometry";
import type { Limits } from "@goshawk/primitives";
import { fieldOfView } from "./field-of-view.ts";
import type { Settings } from "./settings.ts";

/** Each distance is a little more than the one before, so that each stage leaves the next one a way through. */
export interface Margins {
  /** The ball that a trajectory sweeps: the body and its tracking error. */
  readonly ball: number;
  /** How far the corridor's walls stand from the voxels behind them. */
  readonly wall: number;
  /** How far the searched path keeps from occupied voxels. */
  readonly path: number;
}

export function marginsOf({ vehicle, planner }: Settings): Margins {
  const ball = vehicle.radius + vehicle.margin;
  const wall = ball * SWEEP_PADDING + 1.5 * WALL_TOLERANCE * planner.voxel;
  return { ball, wall, path: wall + 0.5 * WALL_TOLERANCE * planner.voxel };
}

export function limitsOf({ vehicle }: Settings): Limits {
  return { ...vehicle.limits, descentAcceleration: vehicle.descentAcceleration };
}

/** A sensor that sees less than this above or below the horizon gets the rest from the body's pitch. */
const NARROWEST_VIEW = radians(15);

/** The steepest slope that the sensor of a hovering vehicle sees upward (1), downward (-1), or both ways (0). */
export function visibleSlope({ camera }: Settings, sense: number = 0): number {
  const { up, down } = fieldOfView(camera);
  return Math.tan(Math.max(Math.min(sense < 0 ? Infinity : up, sense > 0 ? Infinity : down), NARROWEST_VIEW));
}
