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
import { GRAVITY, INERTIA, type Airframe } from "../airframe/airframe.ts";
import { mix } from "../airframe/mixer.ts";
import type { VehicleState } from "../airframe/quadrotor.ts";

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

// Gains at full agility, in 1/s and 1/s².
const POSITION_GAIN = 70;
const VELOCITY_GAIN = 17;
const DISTURBANCE_GAIN = 6;
const TILT_GAIN = 18;
const YAW_GAIN = 6;
const RATE_GAIN: Vec3 = [36, 36, 20];
/** The motors are overdriven so that they answer with this time constant while they have room, s. */
const DRIVEN_LAG = 0.006;
/** The least upward thrust asked for, which keeps the vehicle upright, m/s². */
const MIN_LIFT = 0.3;
const MAX_TILT_RATE = 15;
const MAX_YAW_ERROR = 0.5;

/** Geometric tracking control with acceleration and jerk feed-forward, and an estimate of the wind's push. */
export class Controller {
  private disturbance: Vec3 = ZERO;
  private lastVelocity: Vec3 | undefined;
  /** What the motors give, by a model of their lag. */
  private thrusts: number[] = [GRAVITY / 4, GRAVITY / 4, GRAVITY / 4, GRAVITY / 4];

  constructor(private readonly airframe: Airframe) {}

  /** The thrust to ask of each motor for the next `dt` seconds. */
  command(state: VehicleState, reference: Reference, dt: number): number[] {
    const { maxThrust, agility } = this.airframe;
    const axis = rotate(state.orientation, UP);
    this.observeDisturbance(state.velocity, axis, dt);
    const force = this.desiredForce(state, reference);
    const rate = desiredRate(state.orientation, force, reference, agility);
    const torque = torqueFor(rate, state.angularVelocity, agility);
    return this.drive(mix(dot(force, axis), torque, maxThrust), dt);
  }

  private observeDisturbance(velocity: Vec3, axis: Vec3, dt: number): void {
    const thrust = this.thrusts.reduce((sum, motor) => sum + motor);
    const modelled = subtract(scale(axis, thrust), this.resistance(velocity));
    const surprise = subtract(subtract(velocity, this.lastVelocity ?? velocity), scale(modelled, dt));
    this.disturbance = add(this.disturbance, scale(surprise, DISTURBANCE_GAIN * this.airframe.agility));
    this.lastVelocity = velocity;
  }

  /** What thrust must cancel: weight, drag and the disturbance. */
  private resistance(velocity: Vec3): Vec3 {
    return subtract(add(scale(UP, GRAVITY), scale(velocity, this.airframe.drag)), this.disturbance);
  }

  private desiredForce({ position, velocity }: VehicleState, reference: Reference): Vec3 {
    const { maxThrust, agility } = this.airframe;
    const feedback = add(
      scale(subtract(reference.position, position), POSITION_GAIN * agility ** 2),
      scale(subtract(reference.velocity, velocity), VELOCITY_GAIN * agility),
    );
    const [x, y, z] = add(add(reference.acceleration, feedback), this.resistance(velocity));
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
function desiredRate(orientation: Quaternion, force: Vec3, reference: Reference, agility: number): Vec3 {
  const toBody: Quaternion = [-orientation[0], -orientation[1], -orientation[2], orientation[3]];
  const direction = normalize(force);
  const wanted = rotate(toBody, direction);
  const correction = scale(normalize(cross(UP, wanted)), TILT_GAIN * agility * angleBetween(UP, wanted));
  const swing = rotate(toBody, scale(cross(direction, reference.jerk ?? ZERO), 1 / norm(force)));
  const tilt = add(correction, swing);
  const [roll, pitch] = scale(tilt, Math.min(1, MAX_TILT_RATE / norm(tilt)));
  return [roll, pitch, yawRateFor(toBody, pitch, reference, agility)];
}

/** Keeps the nose in the vertical plane of the wanted heading, also while the body pitches in a bank. */
function yawRateFor(toBody: Quaternion, pitchRate: number, reference: Reference, agility: number): number {
  const { yaw, yawRate = 0 } = reference;
  const ahead = rotate(toBody, [Math.cos(yaw), Math.sin(yaw), 0]);
  const left = rotate(toBody, [-Math.sin(yaw), Math.cos(yaw), 0]);
  const error = clamp(Math.atan2(-left[0], left[1]), -MAX_YAW_ERROR, MAX_YAW_ERROR);
  // Heading loses its meaning as the bank nears 90°, so the divisor has a floor.
  const following = (yawRate * ahead[0] + pitchRate * left[2]) / Math.sqrt(Math.max(0.25, 1 - left[2] ** 2));
  return following + YAW_GAIN * agility * error;
}

/** The rate loop. */
export function torqueFor(wanted: Vec3, rate: Vec3, agility: number, gains: Vec3 = RATE_GAIN): Vec3 {
  const about = (axis: number): number => INERTIA[axis] * gains[axis] * agility * (wanted[axis] - rate[axis]);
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
