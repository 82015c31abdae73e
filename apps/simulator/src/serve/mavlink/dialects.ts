import type { Origin } from "@goshawk/mavlink";
import type { AutopilotName } from "@goshawk/vehicle";
import { common, minimal } from "node-mavlink";

/** How a firmware shows on a link. */
interface Dialect {
  readonly identity: minimal.MavAutopilot;
  /** What precedes the first packet. */
  readonly bootText: string;
  /** Where its own simulator starts. */
  readonly origin: Origin;
  /** Messages that it sends unasked, in Hz, and at 0 Hz those that it sends on request. */
  readonly streams: ReadonlyMap<number, number>;
}

export const DIALECTS: Readonly<Record<AutopilotName, Dialect>> = {
  px4: {
    identity: minimal.MavAutopilot.PX4,
    bootText: "",
    origin: { latitude: 47.397742, longitude: 8.545594, altitude: 489.4 },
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
    origin: { latitude: -35.363261, longitude: 149.16523, altitude: 584 },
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
