import {
  add,
  angleBetween,
  clamp,
  cross,
  dot,
  norm,
  normalize,
  rotate,
  scale,
  subtract,
  type Quaternion,
  type Vec3,
} from "@goshawk/geometry";
import { GRAVITY, INERTIA, type Airframe } from "./airframe.ts";
import { mix } from "./mixer.ts";
import type { VehicleState } from "./quadrotor.ts";

/** What the controller follows. A navigator's setpoint is one; an autopilot's lacks the jerk. */
export interface Reference {
  readonly position: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  readonly jerk?: Vec3;
  readonly yaw: number;
  readonly yawRate?: number;
}

const ZERO: Vec3 = [0, 0, 0];
const UP: Vec3 = [0, 0, 1];

// Gains, in 1/s and 1/s².
const POSITION_GAIN = 49;
const VELOCITY_GAIN = 12;
const DISTURBANCE_GAIN = 4;
const TILT_GAIN = 26;
const YAW_GAIN = 7;
const RATE_GAIN: Vec3 = [70, 70, 25];
/** The motors are overdriven so that they answer with this time constant while they have room, s. */
const DRIVEN_LAG = 0.006;
/** The least upward thrust asked for, which keeps the vehicle upright, m/s². */
const MIN_LIFT = 0.5;
const MAX_TILT_RATE = 16;

/** Geometric tracking control with acceleration and jerk feed-forward, and an estimate of the wind's push. */
export class Controller {
  private disturbance: Vec3 = ZERO;
  private lastVelocity: Vec3 | undefined;
  /** What the motors give, by a model of their lag. */
  private thrusts: number[] = [GRAVITY / 4, GRAVITY / 4, GRAVITY / 4, GRAVITY / 4];

  constructor(private readonly airframe: Airframe) {}

  /** The thrust to ask of each motor for the next `dt` seconds. */
  command(state: VehicleState, reference: Reference, dt: number): number[] {
    const axis = rotate(state.orientation, UP);
    this.observeDisturbance(state.velocity, axis, dt);
    const force = this.desiredForce(state, reference);
    const torque = torqueFor(desiredRate(state.orientation, force, reference), state.angularVelocity);
    return this.drive(mix(dot(force, axis), torque, this.airframe.maxThrust), dt);
  }

  private observeDisturbance(velocity: Vec3, axis: Vec3, dt: number): void {
    const thrust = this.thrusts.reduce((sum, motor) => sum + motor);
    const modelled = subtract(scale(axis, thrust), this.resistance(velocity));
    const surprise = subtract(subtract(velocity, this.lastVelocity ?? velocity), scale(modelled, dt));
    this.disturbance = add(this.disturbance, scale(surprise, DISTURBANCE_GAIN));
    this.lastVelocity = velocity;
  }

  /** What thrust must cancel: weight, drag and the disturbance. */
  private resistance(velocity: Vec3): Vec3 {
    return subtract(add(scale(UP, GRAVITY), scale(velocity, this.airframe.drag)), this.disturbance);
  }

  private desiredForce({ position, velocity }: VehicleState, reference: Reference): Vec3 {
    const feedback = add(
      scale(subtract(reference.position, position), POSITION_GAIN),
      scale(subtract(reference.velocity, velocity), VELOCITY_GAIN),
    );
    const [x, y, z] = add(add(reference.acceleration, feedback), this.resistance(velocity));
    const { maxThrust } = this.airframe;
    const lift = clamp(z, MIN_LIFT, maxThrust);
    const kept = Math.min(1, Math.sqrt((maxThrust ** 2 - lift ** 2) / (x * x + y * y + Number.EPSILON)));
    return [x * kept, y * kept, lift];
  }

  private drive(wanted: readonly number[], dt: number): number[] {
    const { maxThrust, motorLag } = this.airframe;
    const response = 1 - Math.exp(-dt / motorLag);
    const overdrive = Math.max(1, (1 - Math.exp(-dt / DRIVEN_LAG)) / response);
    const commands = this.thrusts.map((now, motor) =>
      clamp(now + (wanted[motor] - now) * overdrive, 0, maxThrust / 4),
    );
    this.thrusts = this.thrusts.map((now, motor) => now + (commands[motor] - now) * response);
    return commands;
  }
}

/** The body rates that bring the thrust axis onto the force and keep it there, and turn the nose. */
function desiredRate(orientation: Quaternion, force: Vec3, reference: Reference): Vec3 {
  const toBody: Quaternion = [-orientation[0], -orientation[1], -orientation[2], orientation[3]];
  const direction = normalize(force);
  const wanted = rotate(toBody, direction);
  const correction = scale(normalize(cross(UP, wanted)), TILT_GAIN * angleBetween(UP, wanted));
  const swing = rotate(toBody, scale(cross(direction, reference.jerk ?? ZERO), 1 / norm(force)));
  const tilt = add(correction, swing);
  const kept = Math.min(1, MAX_TILT_RATE / norm(tilt));
  return [tilt[0] * kept, tilt[1] * kept, yawRateFor(orientation, reference)];
}

/** Brings the nose into the vertical plane of the wanted heading. */
function yawRateFor(orientation: Quaternion, { yaw, yawRate = 0 }: Reference): number {
  const left: Vec3 = [-Math.sin(yaw), Math.cos(yaw), 0];
  const error = Math.atan2(
    -dot(rotate(orientation, [1, 0, 0]), left),
    dot(rotate(orientation, [0, 1, 0]), left),
  );
  return yawRate + YAW_GAIN * clamp(error, -0.5, 0.5);
}

function torqueFor(wanted: Vec3, rate: Vec3): Vec3 {
  const about = (axis: number): number => INERTIA[axis] * RATE_GAIN[axis] * (wanted[axis] - rate[axis]);
  const momentum: Vec3 = [rate[0] * INERTIA[0], rate[1] * INERTIA[1], rate[2] * INERTIA[2]];
  return add([about(0), about(1), about(2)], cross(rate, momentum));
}

/** The reference `age` seconds later, so that the controller sees no steps between setpoints. */
export function extrapolate(reference: Reference, age: number): Reference {
  const { position, velocity, acceleration, jerk = ZERO, yaw, yawRate = 0 } = reference;
  return {
    position: add(position, scale(add(velocity, scale(acceleration, age / 2)), age)),
    velocity: add(velocity, scale(add(acceleration, scale(jerk, age / 2)), age)),
    acceleration: add(acceleration, scale(jerk, age)),
    jerk,
    yaw: yaw + yawRate * age,
    yawRate,
  };
}
