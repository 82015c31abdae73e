import type { AutopilotName } from "@goshawk/vehicle";
import { common, minimal } from "node-mavlink";

/** How a firmware shows on a link. */
interface Dialect {
  readonly identity: minimal.MavAutopilot;
  /** What precedes the first packet. */
  readonly bootText: string;
  /** Messages that it sends unasked, in Hz, and at 0 Hz those that it sends on request. */
  readonly streams: ReadonlyMap<number, number>;
}

export const DIALECTS: Readonly<Record<AutopilotName, Dialect>> = {
  px4: {
    identity: minimal.MavAutopilot.PX4,
    bootText: "",
    streams: new Map([
      [minimal.Heartbeat.MSG_ID, 1],
      [common.Odometry.MSG_ID, 30],
      [common.LocalPositionNed.MSG_ID, 30],
      [common.Attitude.MSG_ID, 100],
      [common.AttitudeQuaternion.MSG_ID, 50],
      [common.TimeSync.MSG_ID, 10],
      [common.ExtendedSysState.MSG_ID, 5],
      [common.HomePosition.MSG_ID, 0.5],
    ]),
  },
  ardupilot: {
    identity: minimal.MavAutopilot.ARDUPILOTMEGA,
    bootText: "\n\nInit ArduCopter (simulated by Goshawk)\n\nFree RAM: 524288\n",
    streams: new Map([
      [minimal.Heartbeat.MSG_ID, 1],
      [common.TimeSync.MSG_ID, 0.1],
      [common.LocalPositionNed.MSG_ID, 0],
      [common.Attitude.MSG_ID, 0],
      [common.AttitudeQuaternion.MSG_ID, 0],
      [common.ExtendedSysState.MSG_ID, 0],
      [common.HomePosition.MSG_ID, 0],
    ]),
  },
};
