import {
  add,
  composePoses,
  invertPose,
  norm,
  quaternionFromEuler,
  rotate,
  subtract,
  transformPoint,
  wrapAngle,
  yawOf,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import type { Setpoint } from "@goshawk/navigator";

/** The autopilot's estimate of the body, in its own local frame. */
export interface Estimate extends Pose {
  readonly time: number;
  readonly velocity: Vec3;
}

/** A step in the estimate that the vehicle did not make. */
export interface Jump {
  readonly shift: Vec3;
  /** About the vertical through the vehicle, counter-clockwise. */
  readonly turn: number;
}

/** A heading that was wrong misplaced what was seen; this is how far away that still matters, m. */
const LEVER = 3;
const SAME: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** The frame of the map and the trajectory. It starts as the autopilot's, and does not jump when that does. */
export class MapFrame {
  private inAutopilot: Pose = SAME;
  private inverse: Pose = SAME;
  private shift: Vec3 = [0, 0, 0];
  private turn = 0;
  private yawOffset = 0;
  private hasBeenSpoiled = false;

  constructor(private readonly tolerance: number) {}

  /** Whether the estimate's jumps since the map began add up to more than `tolerance`. It stays so. */
  get isSpoiled(): boolean {
    return this.hasBeenSpoiled;
  }

  /** `position` is the estimate's, just after the jump. */
  absorb({ shift, turn }: Jump, position: Vec3): void {
    this.shift = add(this.shift, shift);
    this.turn = wrapAngle(this.turn + turn);
    this.hasBeenSpoiled ||= norm(this.shift) + LEVER * Math.abs(this.turn) > this.tolerance;
    // A large turn in flight may as well be a new error as a correction. The vehicle's velocity has not turned
    // with it, so neither does the path on which it stops.
    if (this.isSpoiled) this.yawOffset += turn;
    const orientation = quaternionFromEuler(0, 0, this.isSpoiled ? 0 : turn);
    const step = {
      orientation,
      position: subtract(position, rotate(orientation, subtract(position, shift))),
    };
    this.inAutopilot = composePoses(step, this.inAutopilot);
    this.inverse = invertPose(this.inAutopilot);
  }

  pointToMap(point: Vec3): Vec3 {
    return transformPoint(this.inverse, point);
  }

  pointToAutopilot(point: Vec3): Vec3 {
    return transformPoint(this.inAutopilot, point);
  }

  poseToMap(pose: Pose): Pose {
    return composePoses(this.inverse, pose);
  }

  estimateToMap(estimate: Estimate): Estimate {
    const velocity = rotate(this.inverse.orientation, estimate.velocity);
    return { time: estimate.time, ...this.poseToMap(estimate), velocity };
  }

  setpointToAutopilot(setpoint: Setpoint): Setpoint {
    const { orientation } = this.inAutopilot;
    return {
      ...setpoint,
      position: this.pointToAutopilot(setpoint.position),
      velocity: rotate(orientation, setpoint.velocity),
      acceleration: rotate(orientation, setpoint.acceleration),
      jerk: rotate(orientation, setpoint.jerk),
      yaw: wrapAngle(setpoint.yaw + yawOf(orientation) + this.yawOffset),
    };
  }
}
