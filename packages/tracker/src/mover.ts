import type { Vec3 } from "@goshawk/geometry";

/** What is known of something that moves, along the world's axes. Plain data. */
export interface Mover {
  /** Stays the same while it is followed. */
  readonly id: number;
  /** Of the last frame, to which the rest refers, whether or not that frame showed it. */
  readonly time: number;
  /** Of the body's centre. */
  readonly position: Vec3;
  readonly velocity: Vec3;
  /** Of a box around the body. Its depth is taken to be its width. */
  readonly halfSize: Vec3;
  /** Seconds from the first frame that showed it to the last, and from the last to `time`. */
  readonly seenFor: number;
  readonly unseenFor: number;
  /** Standard deviations, m and m/s. */
  readonly positionDeviation: Vec3;
  readonly velocityDeviation: Vec3;
  /** The change of velocity to allow for, m/s²; none upward for what stands on the ground. */
  readonly acceleration: Vec3;
}

/** The box that holds the body at a later time, unless its track is off by more than `deviations` or it turns harder than allowed for. */
export function predict(
  mover: Mover,
  time: number,
  deviations: number = 2,
): { centre: Vec3; halfSize: Vec3 } {
  const { position: p, velocity: v } = mover;
  const ahead = Math.max(time - mover.time, 0);
  return {
    centre: [p[0] + ahead * v[0], p[1] + ahead * v[1], p[2] + ahead * v[2]],
    halfSize: [
      reachOn(0, mover, ahead, deviations),
      reachOn(1, mover, ahead, deviations),
      reachOn(2, mover, ahead, deviations),
    ],
  };
}

function reachOn(axis: number, mover: Mover, ahead: number, deviations: number): number {
  const error = mover.positionDeviation[axis] + ahead * mover.velocityDeviation[axis];
  return mover.halfSize[axis] + deviations * error + (mover.acceleration[axis] * ahead * ahead) / 2;
}
