import { add, distance, norm, scale, wrapAngle, yawOf, type Vec3 } from "@goshawk/geometry";
import type { Jump, Target, VehicleState } from "@goshawk/mavlink";
import type { Setpoint } from "@goshawk/navigator";

/** Below this a vehicle counts as hovering, m/s. */
export const SLOW = 0.25;
/** How far above the vehicle a climbing setpoint leads, which sets the rate of climb, m. */
const CLIMB_LEAD = 0.8;
const HISTORY = 1;
const STILL: Vec3 = [0, 0, 0];

/** Makes each kind of setpoint in the frame that the estimate has now, and remembers what was asked. */
export class Steering {
  /** Where a climb or a brake is to end, once that is known. */
  anchor: Target | undefined;
  private shift: Vec3 = STILL;
  private turn = 0;
  private asked: Setpoint[] = [];

  /** Asks for no change. */
  standby({ position, orientation }: VehicleState): Target {
    return { position, velocity: STILL, acceleration: STILL, yaw: yawOf(orientation) };
  }

  climb(state: VehicleState): Target {
    if (this.anchor === undefined) return this.standby(state);
    const [x, y, top] = this.anchor.position;
    return { ...this.anchor, position: [x, y, Math.min(top, state.position[2] + CLIMB_LEAD)] };
  }

  /** Asks for zero speed wherever the vehicle is, and then for the place at which it got there. */
  brake(state: VehicleState): Target {
    if (norm(state.velocity) < SLOW) this.anchor ??= this.standby(state);
    return this.anchor ?? this.standby(state);
  }

  /** The navigator plans in the frame that the estimate had when it started. */
  follow(planned: Setpoint): Setpoint {
    const position = add(planned.position, this.shift);
    const setpoint = { ...planned, position, yaw: wrapAngle(planned.yaw + this.turn) };
    this.asked.push(setpoint);
    while (this.asked[0].time < setpoint.time - HISTORY) this.asked.shift();
    return setpoint;
  }

  /** Moves every setpoint with the estimate, so that it means the same real place as before. */
  absorb({ shift, turn }: Jump): void {
    this.anchor &&= {
      ...this.anchor,
      position: add(this.anchor.position, shift),
      yaw: wrapAngle(this.anchor.yaw + turn),
    };
    if (this.asked.length === 0) return;
    this.shift = add(this.shift, shift);
    this.turn += turn;
    this.asked = this.asked.map((setpoint) => ({ ...setpoint, position: add(setpoint.position, shift) }));
  }

  /** How far the vehicle was from where the trajectory had it at that same instant. */
  trackingError({ time, position }: VehicleState): number | undefined {
    const setpoint = this.asked.findLast((candidate) => candidate.time <= time);
    if (setpoint === undefined) return undefined;
    const since = time - setpoint.time;
    const travel = scale(add(setpoint.velocity, scale(setpoint.acceleration, since / 2)), since);
    return distance(position, add(setpoint.position, travel));
  }
}
