import {
  angleBetween,
  clamp,
  cross,
  invertPose,
  norm,
  normalize,
  rotate,
  scale,
  wrapAngle,
  yawOf,
  type Vec3,
} from "@goshawk/geometry";
import type { Airframe } from "../airframe/airframe.ts";
import { mix } from "../airframe/mixer.ts";
import type { VehicleState } from "../airframe/quadrotor.ts";
import { torqueFor } from "../ideal/controller.ts";

/** What an autopilot's position loop asks of its attitude loop. */
export interface Demand {
  /** Thrust ÷ mass in the world frame, m/s². */
  readonly thrust: Vec3;
  readonly yaw: number;
  readonly maxYawRate: number;
}

/** In 1/s. The inverse of each is the lag with which its loop follows. */
export interface AttitudeGains {
  readonly tilt: number;
  readonly yaw: number;
  /** Of the loop on the rate of yaw. */
  readonly yawRate: number;
}

const UP: Vec3 = [0, 0, 1];
const TILT_RATE_GAIN = 36;
/** PX4's default of 220°/s. */
const MAX_TILT_RATE = 3.84;

/** The thrust to ask of each motor. Unlike the ideal controller it knows nothing of drag, wind or jerk. */
export function motorCommands(
  state: VehicleState,
  demand: Demand,
  gains: AttitudeGains,
  airframe: Airframe,
): number[] {
  const { agility, maxThrust } = airframe;
  const wanted = rotate(invertPose(state).orientation, demand.thrust);
  const tiltRate = Math.min(agility * gains.tilt * angleBetween(UP, wanted), MAX_TILT_RATE);
  const [roll, pitch] = scale(normalize(cross(UP, wanted)), tiltRate);
  const turn = agility * gains.yaw * wrapAngle(demand.yaw - yawOf(state.orientation));
  const rates: Vec3 = [roll, pitch, clamp(turn, -demand.maxYawRate, demand.maxYawRate)];
  return mix(
    norm(demand.thrust),
    torqueFor(rates, state.angularVelocity, agility, [TILT_RATE_GAIN, TILT_RATE_GAIN, gains.yawRate]),
    maxThrust,
  );
}
