import { multiplyQuaternions, rotate, type Quaternion } from "@goshawk/geometry";
import { createMessage, type Origin } from "@goshawk/mavlink";
import type { Firmware } from "@goshawk/vehicle";
import { common, minimal, type MavLinkData } from "node-mavlink";
import { DIALECTS } from "./dialects.ts";
import { swapAxes } from "./setpoint-fields.ts";

/** The frame of ODOMETRY's velocity: newer PX4 releases use the first, older ones the second. */
export type OdometryFrame = "ned" | "body";

const { MavModeFlag, MavState } = minimal;
const ENU_IN_NED: Quaternion = [Math.SQRT1_2, Math.SQRT1_2, 0, 0];
const FRD_IN_FLU: Quaternion = [1, 0, 0, 0];

const LANDED_STATES: Readonly<Record<Firmware["footing"], common.MavLandedState>> = {
  ground: common.MavLandedState.ON_GROUND,
  takeOff: common.MavLandedState.TAKEOFF,
  air: common.MavLandedState.IN_AIR,
  landing: common.MavLandedState.LANDING,
};

/** The messages that carry the estimate. */
export const STATE_MESSAGES: readonly number[] = [
  common.Odometry.MSG_ID,
  common.LocalPositionNed.MSG_ID,
  common.Attitude.MSG_ID,
  common.AttitudeQuaternion.MSG_ID,
];

/** The present value of one of the firmware's streams; undefined while it has nothing to say. */
export function report(id: number, firmware: Firmware, frame: OdometryFrame): MavLinkData | undefined {
  const { time, footing } = firmware;
  const landedState = LANDED_STATES[footing];
  if (id === minimal.Heartbeat.MSG_ID) return heartbeat(firmware);
  if (id === common.ExtendedSysState.MSG_ID) return createMessage(common.ExtendedSysState, { landedState });
  if (id === common.TimeSync.MSG_ID)
    return createMessage(common.TimeSync, { tc1: 0n, ts1: nanoseconds(time) });
  if (id === common.HomePosition.MSG_ID) return homePosition(firmware);
  return stateMessage(id, firmware, frame);
}

export function nanoseconds(seconds: number): bigint {
  return BigInt(Math.round(seconds * 1e9));
}

export function originMessage(firmware: Firmware, origin: Origin): common.GpsGlobalOrigin | undefined {
  if (!firmware.hasPosition || !firmware.conditions.hasGlobalPosition) return undefined;
  return createMessage(common.GpsGlobalOrigin, {
    latitude: Math.round(origin.latitude * 1e7),
    longitude: Math.round(origin.longitude * 1e7),
    altitude: Math.round(origin.altitude * 1e3),
    timeUsec: 0n,
  });
}

function homePosition({ home, hasPosition }: Firmware): common.HomePosition | undefined {
  const [x, y, z] = swapAxes(home);
  return hasPosition ? createMessage(common.HomePosition, { x, y, z, q: [1, 0, 0, 0] }) : undefined;
}

function heartbeat({ parameters, mode, isArmed, inFailsafe }: Firmware): minimal.Heartbeat {
  return createMessage(minimal.Heartbeat, {
    type: minimal.MavType.QUADROTOR,
    autopilot: DIALECTS[parameters.autopilot].identity,
    baseMode: MavModeFlag.CUSTOM_MODE_ENABLED | (isArmed ? MavModeFlag.SAFETY_ARMED : 0),
    customMode: mode.customMode,
    systemStatus: inFailsafe ? MavState.CRITICAL : isArmed ? MavState.ACTIVE : MavState.STANDBY,
    mavlinkVersion: 3,
  });
}

function stateMessage(id: number, firmware: Firmware, frame: OdometryFrame): MavLinkData | undefined {
  const { position, velocity, orientation, angularVelocity } = firmware.body.estimate;
  const timeBootMs = Math.round(firmware.time * 1e3);
  const [qx, qy, qz, qw] = multiplyQuaternions(ENU_IN_NED, multiplyQuaternions(orientation, FRD_IN_FLU));
  const rates = {
    rollspeed: angularVelocity[0],
    pitchspeed: -angularVelocity[1],
    yawspeed: -angularVelocity[2],
  };
  if (id === common.AttitudeQuaternion.MSG_ID) {
    const fields = { timeBootMs, q1: qw, q2: qx, q3: qy, q4: qz, reprOffsetQ: [0, 0, 0, 0], ...rates };
    return createMessage(common.AttitudeQuaternion, fields);
  }
  if (id === common.Attitude.MSG_ID) {
    return createMessage(common.Attitude, { timeBootMs, ...eulerAngles([qx, qy, qz, qw]), ...rates });
  }
  if (!firmware.hasPosition) return undefined;
  const [x, y, z] = swapAxes(position);
  const inBody = id === common.Odometry.MSG_ID && frame === "body";
  const [vx, vy, vz] = inBody ? rotate([-qx, -qy, -qz, qw], swapAxes(velocity)) : swapAxes(velocity);
  const motion = { x, y, z, vx, vy, vz };
  if (id === common.LocalPositionNed.MSG_ID)
    return createMessage(common.LocalPositionNed, { timeBootMs, ...motion });
  return createMessage(common.Odometry, {
    timeUsec: nanoseconds(firmware.time) / 1000n,
    frameId: common.MavFrame.LOCAL_NED,
    childFrameId: inBody ? common.MavFrame.BODY_FRD : common.MavFrame.LOCAL_NED,
    q: [qw, qx, qy, qz],
    resetCounter: firmware.body.resets % 256,
    ...motion,
    ...rates,
  });
}

function eulerAngles([x, y, z, w]: Quaternion): { roll: number; pitch: number; yaw: number } {
  const forward = rotate([x, y, z, w], [1, 0, 0]);
  return {
    roll: Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
    pitch: Math.atan2(-forward[2], Math.hypot(forward[0], forward[1])),
    yaw: Math.atan2(forward[1], forward[0]),
  };
}
