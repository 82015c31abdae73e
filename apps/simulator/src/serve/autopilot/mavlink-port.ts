import { createMessage, type Packet } from "@goshawk/mavlink";
import { common, minimal, type MavLinkData } from "node-mavlink";
import type { Firmware } from "./firmware.ts";
import { nanoseconds, report, type OdometryFrame } from "./telemetry.ts";

export const VEHICLE = { systemId: 1, componentId: 1 } as const;

const { MavCmd, MavResult, MavParamType } = common;
const MIN_PERIOD = 1 / 250;

/** The firmware's side of a MAVLink link: it answers requests and sends streams, and touches no socket. */
export class MavlinkPort {
  private readonly streams = new Map<number, { period: number; due: number }>();
  private readonly isPx4: boolean;
  private shownState = "";

  constructor(
    private readonly firmware: Firmware,
    private readonly send: (message: MavLinkData) => void,
    private readonly odometryFrame: OdometryFrame = "ned",
  ) {
    this.isPx4 = firmware.identity === minimal.MavAutopilot.PX4;
    for (const id of firmware.streams.keys()) this.setInterval(id, 0);
  }

  /** Sends what is due. A change of mode or arming shows in a heartbeat at once. */
  stream(): void {
    const { time, mode, isArmed } = this.firmware;
    const state = `${mode.name} ${isArmed}`;
    for (const [id, stream] of this.streams) {
      const isNews = id === minimal.Heartbeat.MSG_ID && state !== this.shownState;
      if (time < stream.due && !isNews) continue;
      if (time >= stream.due) stream.due = Math.max(stream.due + stream.period, time + stream.period / 2);
      const message = report(id, this.firmware, this.odometryFrame);
      if (message) this.send(message);
    }
    this.shownState = state;
  }

  /** `now` is in seconds since boot. */
  receive(packet: Packet, now: number): void {
    const { message } = packet;
    const { targetSystem = 0, targetComponent = 0 } = message as Partial<common.CommandLong>;
    if (![0, VEHICLE.systemId].includes(targetSystem) || ![0, VEHICLE.componentId].includes(targetComponent))
      return;
    if (message instanceof common.SetPositionTargetLocalNed) {
      this.firmware.takeSetpoint(message, now);
    } else if (message instanceof common.TimeSync) {
      if (message.tc1 === 0n)
        this.send(createMessage(common.TimeSync, { tc1: nanoseconds(now), ts1: message.ts1 }));
    } else if (message instanceof common.CommandLong) {
      this.answerCommand(message, packet);
    } else {
      this.answerParameters(message);
    }
  }

  private answerCommand(message: common.CommandLong, { systemId, componentId }: Packet): void {
    if (this.isPx4 && systemId === VEHICLE.systemId && componentId === VEHICLE.componentId) return;
    const { command } = message;
    const result =
      command === MavCmd.SET_MESSAGE_INTERVAL
        ? this.setInterval(message._param1, message._param2)
        : this.firmware.command(message);
    this.send(
      createMessage(common.CommandAck, {
        command,
        result,
        targetSystem: systemId,
        targetComponent: componentId,
      }),
    );
  }

  /** 0 asks for the default rate, and -1 for none. */
  private setInterval(id: number, microseconds: number): common.MavResult {
    const rate = this.firmware.streams.get(id);
    if (rate === undefined || Number.isNaN(microseconds)) return MavResult.FAILED;
    const period = microseconds === 0 ? 1 / rate : microseconds / 1e6;
    if (period < 0 || period === Infinity) this.streams.delete(id);
    else this.streams.set(id, { period: Math.max(period, MIN_PERIOD), due: this.firmware.time });
    return MavResult.ACCEPTED;
  }

  private answerParameters(message: MavLinkData): void {
    const { parameters } = this.firmware;
    if (message instanceof common.ParamRequestList) {
      for (const name of parameters.names) this.sendParameter(name);
    } else if (message instanceof common.ParamRequestRead) {
      const name = message.paramIndex < 0 ? message.paramId : parameters.names[message.paramIndex];
      if (parameters.names.includes(name)) this.sendParameter(name);
    }
  }

  private sendParameter(name: string): void {
    const { parameters } = this.firmware;
    const value = parameters.get(name);
    const isInteger = parameters.isInteger(name);
    this.send(
      createMessage(common.ParamValue, {
        paramId: name,
        // PX4 puts an integer's own bytes in the float field.
        paramValue: isInteger && this.isPx4 ? new Float32Array(Int32Array.of(value).buffer)[0] : value,
        paramType: isInteger ? MavParamType.INT32 : MavParamType.REAL32,
        paramCount: parameters.names.length,
        paramIndex: parameters.names.indexOf(name),
      }),
    );
  }
}
