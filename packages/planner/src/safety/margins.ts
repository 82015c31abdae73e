import { GROWTH_PADDING, SWEEP_PADDING, WALL_TOLERANCE } from "@goshawk/collision";
import { norm, perAxis, radians, type Vec3 } from "@goshawk/geometry";
import type { Limits, MarginGrowth } from "@goshawk/primitives";
import { fieldOfView } from "../gaze/field-of-view.ts";
import type { Settings } from "../settings/settings.ts";

/** The corridor keeps this many seconds of flight as further room where that is cheap, so a slow vehicle needs none. */
export const COMFORT_SECONDS = 0.05;

/** The gentlest start that gets a vehicle clear before it counts as held up, in m/s and m/s². */
const SET_OFF = { speed: 0.5, acceleration: 0.5 };
/** At this jerk the margin's growth outruns the way made by a millimetre or two, which the sweep allows, m/s³. */
const SET_OFF_JERK = 0.25;

/** Each distance is a little more than the one before, so that each stage leaves the next one a way through. */
export interface Margins {
  /** The ball that a trajectory sweeps: the body and its tracking error. */
  readonly ball: number;
  /** How far the corridor's walls stand from the voxels behind them. */
  readonly wall: number;
  /** The margin's growth as the vehicle sets off. It does not stop nearer to a wall than that allows, or it would be wedged. */
  readonly setOff: number;
  /** How far the searched path keeps from occupied voxels. */
  readonly path: number;
  /** How far the corridor and the path keep from the geofence. */
  readonly fence: number;
}

export function marginsOf({ vehicle, planner }: Settings): Margins {
  const ball = vehicle.radius + vehicle.margin;
  const grows = vehicle.marginGrowth.speed > 0 || vehicle.marginGrowth.acceleration > 0;
  const wall = ball * (SWEEP_PADDING + (grows ? GROWTH_PADDING : 0)) + 1.5 * WALL_TOLERANCE * planner.voxel;
  const setOff =
    vehicle.marginGrowth.speed * SET_OFF.speed + vehicle.marginGrowth.acceleration * SET_OFF.acceleration;
  return {
    ball,
    wall,
    setOff,
    path: wall + setOff + 0.5 * WALL_TOLERANCE * planner.voxel,
    fence: vehicle.margin + wall - ball,
  };
}

export function scaleGrowth({ speed, acceleration, vertical }: MarginGrowth, factor: number): MarginGrowth {
  return { speed: factor * speed, acceleration: factor * acceleration, vertical };
}

/** The corridor's walls hold only at samples, so they allow for more growth than the sweep does. */
export function corridorGrowthOf({ vehicle }: Settings): MarginGrowth {
  return scaleGrowth(vehicle.marginGrowth, 1.05);
}

/** How far the margin can grow upward and downward, m. */
export function verticalGrowthOf({ vehicle: { marginGrowth, limits } }: Settings): number {
  const { speed, acceleration, vertical } = marginGrowth;
  return vertical * (speed * norm(limits.velocity) + acceleration * norm(limits.acceleration));
}

export function limitsOf({ vehicle }: Settings): Limits {
  return { ...vehicle.limits, descentAcceleration: vehicle.descentAcceleration };
}

/** For leaving an obstacle that the map has put within the margin. */
export function setOffLimitsOf(settings: Settings): Limits {
  const limits = limitsOf(settings);
  const atMost = (values: Vec3, most: number): Vec3 => perAxis((axis) => Math.min(values[axis], most));
  return {
    ...limits,
    velocity: atMost(limits.velocity, SET_OFF.speed),
    acceleration: atMost(limits.acceleration, SET_OFF.acceleration),
    jerk: atMost(limits.jerk, SET_OFF_JERK),
  };
}

/** A sensor that sees less than this above or below the horizon gets the rest from the body's pitch. */
const NARROWEST_VIEW = radians(15);

/** The steepest slope that the sensor of a hovering vehicle sees upward (1), downward (-1), or both ways (0). */
export function visibleSlope({ camera }: Settings, sense: number = 0): number {
  const { up, down } = fieldOfView(camera);
  return Math.tan(Math.max(Math.min(sense < 0 ? Infinity : up, sense > 0 ? Infinity : down), NARROWEST_VIEW));
}
