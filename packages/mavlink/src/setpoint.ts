import type { Vec3 } from "@goshawk/geometry";
import { common } from "node-mavlink";
import { swapVector, swapYaw } from "./frames.ts";
import { createMessage, type Address } from "./framing.ts";

/** In the autopilot's local east-north-up frame. */
export interface Target {
  readonly position: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
  readonly yaw: number;
}

/** Everything but the yaw rate: the one mask that both autopilots take. */
const TYPE_MASK: common.PositionTargetTypemask = 0x0800;
/** ArduCopter refuses more, and no multirotor does more. */
const MAX_RATE = 1000;
/** Beyond this a 32-bit float is coarser than a centimetre. */
const MAX_POSITION = 1e5;

/** Undefined if a number is NaN or absurd: PX4 would silently fly without that term. */
export function encodeTarget(
  { position, velocity, acceleration, yaw }: Target,
  vehicle: Address,
  vehicleTime: number,
): common.SetPositionTargetLocalNed | undefined {
  const isSound =
    within(position, MAX_POSITION) &&
    within(velocity, MAX_RATE) &&
    within(acceleration, MAX_RATE) &&
    Math.abs(yaw) <= MAX_RATE;
  if (!isSound) return undefined;
  const [x, y, z] = swapVector(position);
  const [vx, vy, vz] = swapVector(velocity);
  const [afx, afy, afz] = swapVector(acceleration);
  return createMessage(common.SetPositionTargetLocalNed, {
    timeBootMs: Math.round(vehicleTime * 1e3) >>> 0,
    targetSystem: vehicle.systemId,
    targetComponent: vehicle.componentId,
    coordinateFrame: common.MavFrame.LOCAL_NED,
    typeMask: TYPE_MASK,
    ...{ x, y, z, vx, vy, vz, afx, afy, afz },
    yaw: swapYaw(yaw),
  });
}

function within(vector: Vec3, bound: number): boolean {
  return vector.every((value) => Math.abs(value) <= bound);
}
