import { add, norm, wrapAngle, yawOf, type Vec3 } from "@goshawk/geometry";
import type { Jump, Target, VehicleState } from "@goshawk/mavlink";

/** Below this a vehicle counts as hovering, m/s. */
const SLOW = 0.25;
/** How far above the vehicle a climbing setpoint leads, which sets the rate of climb, m. */
const CLIMB_LEAD = 0.8;
const STILL: Vec3 = [0, 0, 0];

/** Makes the setpoints that are not the navigator's, in the frame that the estimate has now. */
export class Steering {
  /** Where a climb or a brake is to end, once that is known. */
  anchor: Target | undefined;

  /** Asks for no change. */
  standby({ position, orientation }: VehicleState): Target {
    return { position, velocity: STILL, acceleration: STILL, yaw: yawOf(orientation) };
  }

  climb(state: VehicleState): Target {
    if (this.anchor === undefined) return this.standby(state);
    const [x, y, top] = this.anchor.position;
    return { ...this.anchor, position: [x, y, Math.min(top, state.position[2] + CLIMB_LEAD)] };
  }

  /**
   * Asks for zero speed wherever the vehicle is, and then for the place at which it got there.
   * An estimator may show a speed for many seconds while its position stands still, so `isHovering` counts too.
   */
  brake(state: VehicleState, isHovering: boolean = false): Target {
    if (isHovering || norm(state.velocity) < SLOW) this.anchor ??= this.standby(state);
    return this.anchor ?? this.standby(state);
  }

  /** Moves the anchor with the estimate, so that it means the same real place as before. */
  absorb({ shift, turn }: Jump): void {
    this.anchor &&= {
      ...this.anchor,
      position: add(this.anchor.position, shift),
      yaw: wrapAngle(this.anchor.yaw + turn),
    };
  }
}
