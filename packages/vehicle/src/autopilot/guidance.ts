import { add, norm, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { STEP, type VehicleState } from "../airframe/quadrotor.ts";

export const ZERO: Vec3 = [0, 0, 0];

/** Without a position, only the velocity is followed. */
export interface Motion {
  readonly position?: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
}

export interface Bounds {
  /** Of the correction toward a position. */
  readonly speed: number;
  readonly acceleration: number;
  readonly jerk: number;
}

export interface Agility {
  readonly level: Bounds;
  readonly vertical: Bounds;
}

export const level = ([x, y]: Vec3): Vec3 => [x, y, 0];
const vertical = (vector: Vec3): Vec3 => [0, 0, vector[2]];

export function limited(vector: Vec3, length: number): Vec3 {
  const size = norm(vector);
  return size > length ? scale(vector, length / size) : vector;
}

/** A point that chases a target under bounds on acceleration and jerk; the vehicle follows the point. */
export class Shaper {
  point: Required<Motion>;

  constructor({ position, velocity }: Pick<VehicleState, "position" | "velocity">) {
    this.point = { position, velocity, acceleration: ZERO };
  }

  shift(offset: Vec3): void {
    this.point = { ...this.point, position: add(this.point.position, offset) };
  }

  step(target: Motion, agility: Agility): Motion {
    const acceleration = add(
      this.steer(target, level, agility.level),
      this.steer(target, vertical, agility.vertical),
    );
    const velocity = add(this.point.velocity, scale(acceleration, STEP));
    this.point = { position: add(this.point.position, scale(velocity, STEP)), velocity, acceleration };
    return this.point;
  }

  private steer(target: Motion, part: (vector: Vec3) => Vec3, bounds: Bounds): Vec3 {
    const { position, velocity, acceleration } = this.point;
    // No loop can be quicker than the time that it takes to build up the acceleration.
    const gain = Math.min(bounds.jerk / bounds.acceleration, 0.1 / STEP);
    const miss = part(subtract(target.position ?? position, position));
    const stoppable = Math.sqrt(bounds.acceleration * norm(miss));
    const closing = limited(scale(miss, gain / 2), Math.min(stoppable, bounds.speed));
    const lag = add(closing, part(subtract(target.velocity, velocity)));
    const wanted = add(part(target.acceleration), limited(scale(lag, gain), bounds.acceleration));
    return add(part(acceleration), limited(subtract(wanted, part(acceleration)), bounds.jerk * STEP));
  }
}

/** The motion `age` seconds later. */
export function coasted({ position, velocity, acceleration }: Motion, age: number): Motion {
  return {
    position: position && add(position, scale(add(velocity, scale(acceleration, age / 2)), age)),
    velocity: add(velocity, scale(acceleration, age)),
    acceleration,
  };
}
