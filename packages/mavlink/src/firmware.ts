import { common, minimal } from "node-mavlink";

export type Firmware = "px4" | "ardupilot";

/**
 * `external` follows our setpoints. `hold` stays in place whatever the sticks say; `position` does so
 * while they are centred.
 */
export type Mode = "external" | "hold" | "position" | "land";

/** What the newest heartbeat said. */
export interface Heartbeat {
  /** When it arrived, on the local clock. */
  readonly time: number;
  readonly firmware: Firmware | "unknown";
  readonly isMultirotor: boolean;
  readonly mode: Mode | "other";
  /** The autopilot's own name for the mode. */
  readonly modeName: string;
  readonly isArmed: boolean;
  readonly inFailsafe: boolean;
}

interface ModeEntry {
  readonly name: string;
  /** Parameters 2 and 3 of DO_SET_MODE. */
  readonly code: readonly [main: number, sub: number];
}

export const MODES: Readonly<Record<Firmware, Readonly<Record<Mode, ModeEntry>>>> = {
  px4: {
    external: { name: "OFFBOARD", code: [6, 0] },
    hold: { name: "AUTO.LOITER", code: [4, 3] },
    position: { name: "POSCTL", code: [3, 0] },
    land: { name: "AUTO.LAND", code: [4, 6] },
  },
  ardupilot: {
    external: { name: "GUIDED", code: [4, 0] },
    // Not LOITER, which descends if the throttle stick is low.
    hold: { name: "BRAKE", code: [17, 0] },
    position: { name: "LOITER", code: [5, 0] },
    land: { name: "LAND", code: [9, 0] },
  },
};

/** The messages that carry the estimate. */
export const STATE_STREAMS: Readonly<Record<Firmware, readonly number[]>> = {
  px4: [common.Odometry.MSG_ID],
  ardupilot: [common.LocalPositionNed.MSG_ID, common.AttitudeQuaternion.MSG_ID],
};

const { MavAutopilot, MavModeFlag, MavState, MavType } = minimal;
const FIRMWARES = new Map<number, Firmware>([
  [MavAutopilot.PX4, "px4"],
  [MavAutopilot.ARDUPILOTMEGA, "ardupilot"],
]);
// Mode 4 is GUIDED only on a copter: ArduPlane flies ACRO on it.
const MULTIROTORS = new Set<number>([
  MavType.QUADROTOR,
  MavType.COAXIAL,
  MavType.HEXAROTOR,
  MavType.OCTOROTOR,
  MavType.TRICOPTER,
  MavType.DODECAROTOR,
  MavType.DECAROTOR,
  MavType.GENERIC_MULTIROTOR,
]);

export function readHeartbeat(message: minimal.Heartbeat, time: number): Heartbeat {
  const { customMode, baseMode, systemStatus } = message;
  const firmware = FIRMWARES.get(message.autopilot);
  const [main, sub] = firmware === "px4" ? [(customMode >>> 16) & 0xff, customMode >>> 24] : [customMode, 0];
  const known = Object.entries(firmware ? MODES[firmware] : {}) as [Mode, ModeEntry][];
  const [mode, entry] = known.find(([, { code }]) => code[0] === main && code[1] === sub) ?? [];
  return {
    time,
    firmware: firmware ?? "unknown",
    isMultirotor: MULTIROTORS.has(message.type),
    mode: mode ?? "other",
    modeName: entry?.name ?? (sub === 0 ? `mode ${main}` : `mode ${main}.${sub}`),
    isArmed: (baseMode & MavModeFlag.SAFETY_ARMED) !== 0,
    inFailsafe: systemStatus === MavState.CRITICAL || systemStatus === MavState.EMERGENCY,
  };
}

/** PX4 puts an integer's own bytes in the float field; ArduPilot converts the value. */
export function readParameterValue(message: common.ParamValue, firmware: Firmware): number {
  if (firmware === "ardupilot" || message.paramType === common.MavParamType.REAL32) return message.paramValue;
  return new Int32Array(Float32Array.of(message.paramValue).buffer)[0];
}
