import {
  add,
  clamp,
  cross,
  multiplyQuaternions,
  rotate,
  scale,
  subtract,
  type Pose,
  type Quaternion,
  type Vec3,
} from "@goshawk/geometry";
import { ARM, GRAVITY, INERTIA, MOTOR_SIGNS, YAW_ARM, type Airframe } from "./airframe.ts";

export const STEPS_PER_SECOND = 500;
export const STEP = 1 / STEPS_PER_SECOND;

export interface VehicleState extends Pose {
  readonly velocity: Vec3;
  /** About the body's axes, rad/s. */
  readonly angularVelocity: Vec3;
}

/** A rigid body with four lagging motors and drag. It starts in a hover, facing +x. */
export class Quadrotor {
  state: VehicleState;
  private readonly thrusts: number[] = MOTOR_SIGNS.map(() => GRAVITY / 4);

  constructor(
    private readonly airframe: Airframe,
    position: Vec3,
  ) {
    this.state = { position, orientation: [0, 0, 0, 1], velocity: [0, 0, 0], angularVelocity: [0, 0, 0] };
  }

  /** `commands` is the thrust asked of each motor, m/s². */
  step(commands: readonly number[], wind: Vec3, dt: number): void {
    const { thrust, torque } = this.runMotors(commands, dt);
    const before = this.state;
    const angularVelocity = add(before.angularVelocity, scale(spinUp(before.angularVelocity, torque), dt));
    const orientation = turned(before.orientation, scale(angularVelocity, dt));
    const drag = scale(subtract(wind, before.velocity), this.airframe.drag);
    const acceleration = add(add(rotate(orientation, [0, 0, thrust]), drag), [0, 0, -GRAVITY]);
    const velocity = add(before.velocity, scale(acceleration, dt));
    const position = add(before.position, scale(add(before.velocity, velocity), dt / 2));
    this.state = { position, orientation, velocity, angularVelocity };
  }

  private runMotors(commands: readonly number[], dt: number): { thrust: number; torque: Vec3 } {
    const { maxThrust, motorLag } = this.airframe;
    const response = 1 - Math.exp(-dt / motorLag);
    let thrust = 0;
    let turn: Vec3 = [0, 0, 0];
    for (let motor = 0; motor < 4; motor++) {
      this.thrusts[motor] += (clamp(commands[motor], 0, maxThrust / 4) - this.thrusts[motor]) * response;
      thrust += this.thrusts[motor];
      turn = add(turn, scale(MOTOR_SIGNS[motor], this.thrusts[motor]));
    }
    return { thrust, torque: [turn[0] * ARM, turn[1] * ARM, turn[2] * YAW_ARM] };
  }
}

/** Euler's equation. */
function spinUp(rate: Vec3, torque: Vec3): Vec3 {
  const momentum: Vec3 = [rate[0] * INERTIA[0], rate[1] * INERTIA[1], rate[2] * INERTIA[2]];
  const net = subtract(torque, cross(rate, momentum));
  return [net[0] / INERTIA[0], net[1] / INERTIA[1], net[2] / INERTIA[2]];
}

/** After a small turn about the body's axes. */
export function turned(orientation: Quaternion, angles: Vec3): Quaternion {
  const [x, y, z, w] = multiplyQuaternions(orientation, [angles[0] / 2, angles[1] / 2, angles[2] / 2, 1]);
  const length = Math.sqrt(x * x + y * y + z * z + w * w);
  return [x / length, y / length, z / length, w / length];
}
