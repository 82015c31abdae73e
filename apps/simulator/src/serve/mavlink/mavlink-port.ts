import { createMessage, type Origin, type Packet } from "@goshawk/mavlink";
import type { Firmware, Result } from "@goshawk/vehicle";
import { common, minimal, type MavLinkData } from "node-mavlink";
import { DIALECTS } from "./dialects.ts";
import { MissionStore } from "./mission-store.ts";
import { Px4Events } from "./px4-events.ts";
import { readSetpoint } from "./setpoint-fields.ts";
import { nanoseconds, originMessage, report, type OdometryFrame } from "./telemetry.ts";

export const VEHICLE = { systemId: 1, componentId: 1 } as const;

const { MavCmd, MavResult, MavParamType } = common;
const RESULTS: Readonly<Record<Result, common.MavResult>> = {
  accepted: MavResult.ACCEPTED,
  "temporarily-rejected": MavResult.TEMPORARILY_REJECTED,
  denied: MavResult.DENIED,
  unsupported: MavResult.UNSUPPORTED,
  failed: MavResult.FAILED,
};
const MIN_PERIOD = 1 / 250;

/** The firmware's side of a MAVLink link: it answers requests and sends streams, and touches no socket. */
export class MavlinkPort {
  private readonly streams = new Map<number, { period: number; due: number }>();
  private readonly isPx4: boolean;
  private readonly rates: ReadonlyMap<number, number>;
  private readonly events: Px4Events | undefined;
  private readonly store: MissionStore;
  private shownState = "";
  private hasGroundStation = false;

  constructor(
    private readonly firmware: Firmware,
    private readonly send: (message: MavLinkData) => void,
    private readonly odometryFrame: OdometryFrame = "ned",
    private readonly origin: Origin = DIALECTS[firmware.parameters.autopilot].origin,
  ) {
    this.isPx4 = firmware.parameters.autopilot === "px4";
    this.rates = DIALECTS[firmware.parameters.autopilot].streams;
    this.events = this.isPx4 ? new Px4Events(firmware, send) : undefined;
    this.store = new MissionStore(send, this.isPx4 ? undefined : origin);
    for (const id of this.rates.keys()) this.setInterval(id, 0);
  }

  /** PX4 sends its texts only to a link with a ground station. */
  tell(text: string): void {
    if (this.isPx4 && !this.hasGroundStation) return;
    this.send(createMessage(common.StatusText, { text, severity: common.MavSeverity.CRITICAL }));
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
    this.events?.reportChanges();
    this.store.keepUp(time);
  }

  /** `now` is in seconds since boot. */
  receive(packet: Packet, now: number): void {
    const { message } = packet;
    const { targetSystem = 0, targetComponent = 0 } = message as Partial<common.CommandLong>;
    if (![0, VEHICLE.systemId].includes(targetSystem) || ![0, VEHICLE.componentId].includes(targetComponent))
      return;
    if (message instanceof common.SetPositionTargetLocalNed) {
      this.firmware.takeSetpoint(readSetpoint(message), now);
    } else if (message instanceof minimal.Heartbeat) {
      this.hasGroundStation ||= message.type === minimal.MavType.GCS;
    } else if (message instanceof common.TimeSync) {
      if (message.tc1 === 0n)
        this.send(createMessage(common.TimeSync, { tc1: nanoseconds(now), ts1: message.ts1 }));
    } else if (message instanceof common.CommandLong) {
      this.answerCommand(message, packet);
    } else {
      this.answerParameters(message);
      this.store.receive(packet, this.firmware.time);
    }
  }

  private answerCommand(message: common.CommandLong, { systemId, componentId }: Packet): void {
    if (this.isPx4 && systemId === VEHICLE.systemId && componentId === VEHICLE.componentId) return;
    const { command } = message;
    const result = RESULTS[this.carryOut(message)];
    this.send(
      createMessage(common.CommandAck, {
        command,
        result,
        targetSystem: systemId,
        targetComponent: componentId,
      }),
    );
  }

  private carryOut({ command, _param1, _param2, _param3, _param7 }: common.CommandLong): Result {
    const { firmware, events } = this;
    switch (command) {
      case MavCmd.SET_MESSAGE_INTERVAL:
        return this.setInterval(_param1, _param2);
      case MavCmd.REQUEST_MESSAGE:
        return this.sendOnce(_param1);
      case MavCmd.DO_SET_MODE:
        return _param1 & 1 ? firmware.requestMode(_param2, _param3) : "denied";
      case MavCmd.COMPONENT_ARM_DISARM:
        return _param1 === 1 ? this.arm() : firmware.disarmOnGround();
      case MavCmd.NAV_TAKEOFF:
        return firmware.takeOff(_param7);
      case MavCmd.NAV_LAND:
        firmware.land();
        return "accepted";
      case MavCmd.RUN_PREARM_CHECKS:
        if (events) events.report();
        else for (const { text } of firmware.failedChecks) this.tell(`Pre${text}`);
        return "accepted";
      default:
        return "unsupported";
    }
  }

  private sendOnce(id: number): Result {
    const { firmware } = this;
    const isOrigin = id === common.GpsGlobalOrigin.MSG_ID;
    if (!isOrigin && !this.rates.has(id)) return "failed";
    const message = isOrigin
      ? originMessage(firmware, this.origin)
      : report(id, firmware, this.odometryFrame);
    if (message) this.send(message);
    // ArduCopter agrees even if it has nothing to send.
    return message || !this.isPx4 ? "accepted" : "denied";
  }

  private arm(): Result {
    const result = this.firmware.arm();
    if (result !== "accepted") this.events?.refuseToArm();
    return result;
  }

  /** 0 asks for the default rate, and -1 for none. */
  private setInterval(id: number, microseconds: number): Result {
    const rate = this.rates.get(id);
    if (rate === undefined || Number.isNaN(microseconds)) return "failed";
    const period = microseconds === 0 ? 1 / rate : microseconds / 1e6;
    if (period < 0 || period === Infinity) this.streams.delete(id);
    else this.streams.set(id, { period: Math.max(period, MIN_PERIOD), due: this.firmware.time });
    return "accepted";
  }

  private answerParameters(message: MavLinkData): void {
    const names = Object.keys(this.firmware.parameters.all);
    if (message instanceof common.ParamRequestList) {
      for (const name of names) this.sendParameter(name);
    } else if (message instanceof common.ParamRequestRead) {
      const name = message.paramIndex < 0 ? message.paramId : names[message.paramIndex];
      if (names.includes(name)) this.sendParameter(name);
    }
  }

  private sendParameter(name: string): void {
    const { parameters } = this.firmware;
    const { all } = parameters;
    const [names, value] = [Object.keys(all), all[name]];
    const isInteger = parameters.isInteger(name);
    this.send(
      createMessage(common.ParamValue, {
        paramId: name,
        // PX4 puts an integer's own bytes in the float field.
        paramValue: isInteger && this.isPx4 ? new Float32Array(Int32Array.of(value).buffer)[0] : value,
        paramType: isInteger ? MavParamType.INT32 : MavParamType.REAL32,
        paramCount: names.length,
        paramIndex: names.indexOf(name),
      }),
    );
  }
}
