import type { Vec3 } from "@goshawk/geometry";
import type { Motion } from "./guidance.ts";

export interface Term {
  /** East, north and up, as sent. */
  readonly values: Vec3;
  /** Which of those the mask says to ignore. */
  readonly ignored: readonly boolean[];
}

/** What a SET_POSITION_TARGET_LOCAL_NED says. Each firmware has its own rules for it. */
export interface SetpointFields {
  /** MAVLink's number for the frame. */
  readonly frame: number;
  readonly position: Term;
  readonly velocity: Term;
  readonly acceleration: Term;
  readonly isForce: boolean;
  readonly yaw?: number;
}

export const LOCAL_FRAME = 1;
const NONE = [false, false, false];

/** Position, velocity, acceleration and yaw in the local frame, as the agent sends them. */
export function fullSetpoint(motion: Required<Motion> & { readonly yaw: number }): SetpointFields {
  return {
    frame: LOCAL_FRAME,
    position: { values: motion.position, ignored: NONE },
    velocity: { values: motion.velocity, ignored: NONE },
    acceleration: { values: motion.acceleration, ignored: NONE },
    isForce: false,
    yaw: motion.yaw,
  };
}
