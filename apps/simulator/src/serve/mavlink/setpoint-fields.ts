import type { Vec3 } from "@goshawk/geometry";
import type { SetpointFields } from "@goshawk/vehicle";
import type { common } from "node-mavlink";

const YAW_BIT = 10;
const FORCE_BIT = 9;

/** Between north-east-down and east-north-up. Apart from the agent's own conversion, so that it tests it. */
export function swapAxes([a, b, c]: Vec3): Vec3 {
  return [b, a, -c];
}

export function readSetpoint(message: common.SetPositionTargetLocalNed): SetpointFields {
  const { x, y, z, vx, vy, vz, afx, afy, afz, yaw, typeMask } = message;
  const isSet = (bit: number): boolean => (typeMask & (1 << bit)) !== 0;
  const term = (values: Vec3, firstBit: number): SetpointFields["position"] => ({
    values: swapAxes(values),
    ignored: [1, 0, 2].map((axis) => isSet(firstBit + axis)),
  });
  return {
    frame: message.coordinateFrame,
    position: term([x, y, z], 0),
    velocity: term([vx, vy, vz], 3),
    acceleration: term([afx, afy, afz], 6),
    isForce: isSet(FORCE_BIT),
    yaw: isSet(YAW_BIT) || !Number.isFinite(yaw) ? undefined : Math.PI / 2 - yaw,
  };
}
