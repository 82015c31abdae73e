import { InputError } from "@goshawk/input";
import { common, minimal, type MavLinkData } from "node-mavlink";
import { z } from "zod";
import { MODES, readParameterValue, STATE_STREAMS, type Firmware, type Mode } from "./firmware.ts";
import { createMessage, type Packet } from "./framing.ts";
import { openLink, type Link } from "./link.ts";
import { download, type StoredItem, type StoredList } from "./mission-download.ts";
import { autopilotOptionsSchema, type AutopilotOptions } from "./options.ts";
import { AutopilotError, describeResult, RefusalError, REPLY_MS, Requests } from "./requests.ts";
import { encodeTarget, type Target } from "./setpoint.ts";
import { Telemetry, type Origin } from "./telemetry.ts";

const { MavCmd, MavResult, MavSeverity } = common;
const SEVERITIES = { info: MavSeverity.NOTICE, warning: MavSeverity.WARNING, error: MavSeverity.CRITICAL };
const UPKEEP_MS = 200;
const UPKEEPS_PER_SECOND = 1000 / UPKEEP_MS;
const FOOTING_RATE = 5;
const HEARTBEAT_RATE = 10;
const HOME_RATE = 0.5;
const HEARTBEAT_WAIT_MS = 5000;
const MODE_ATTEMPTS = 6;
const TEXT_LENGTH = 50;

const isHeartbeat = (message: MavLinkData): message is minimal.Heartbeat =>
  message instanceof minimal.Heartbeat;

/** A companion computer's connection to one PX4 or ArduCopter. It cannot write a parameter. */
export class Autopilot {
  readonly telemetry: Telemetry;
  /** The "system/component" of each other autopilot heard on the link. */
  readonly strangers = new Set<string>();
  private readonly requests: Requests;
  private link: Link | undefined;
  private upkeep: NodeJS.Timeout | undefined;
  private upkeeps = 0;
  private stateCountBefore = 0;
  private isAskingForStreams = false;

  private constructor(
    private readonly options: z.output<typeof autopilotOptionsSchema>,
    private readonly now: () => number,
  ) {
    const own = { systemId: options.systemId, componentId: options.ownComponentId };
    this.telemetry = new Telemetry(options.jumpDistance);
    this.requests = new Requests((message) => this.link?.send(message), own, options);
  }

  /** Resolves once the link is open, before the vehicle is heard. `now` is a steady clock in seconds. */
  static async open(
    options: AutopilotOptions,
    now = (): number => performance.now() / 1e3,
  ): Promise<Autopilot> {
    const { data, error } = autopilotOptionsSchema.safeParse(options);
    if (error) throw new InputError(z.prettifyError(error));
    if (data.ownComponentId === data.componentId) {
      throw new InputError(`the autopilot's component id (${data.componentId}) cannot also be ours`);
    }
    const autopilot = new Autopilot(data, now);
    autopilot.link = await openLink(data.url, {
      systemId: data.systemId,
      componentId: data.ownComponentId,
      accepts: (packet) => autopilot.accepts(packet),
      onPacket: ({ message }) => autopilot.receive(message),
    });
    autopilot.upkeep = setInterval(() => autopilot.keepUp(), UPKEEP_MS);
    autopilot.keepUp();
    return autopilot;
  }

  /** Why the link is down, if it is known to be. */
  get trouble(): string | undefined {
    return this.link?.trouble;
  }

  /** Returns false, and sends nothing, if a number is NaN or absurd. */
  sendSetpoint(target: Target): boolean {
    const message = encodeTarget(target, this.options, this.telemetry.autopilotTime(this.now()) || 0);
    if (message) this.link?.send(message);
    return message !== undefined;
  }

  /** Shows on the ground station: the first 50 characters, in ASCII. */
  sendText(level: keyof typeof SEVERITIES, text: string): void {
    const ascii = text.replace(/[^ -~]/g, "?").slice(0, TEXT_LENGTH);
    this.link?.send(createMessage(common.StatusText, { severity: SEVERITIES[level], text: ascii }));
  }

  /** Undefined if the autopilot has no such parameter. */
  async readParameter(name: string): Promise<number | undefined> {
    const firmware = this.firmware();
    const answer = await this.requests.parameter(name);
    return answer && readParameterValue(answer, firmware);
  }

  /** Undefined if the autopilot has no global position. PX4 sends its origin unasked only when it changes. */
  async readOrigin(signal?: AbortSignal): Promise<Origin | undefined> {
    const { requests } = this;
    const question = createMessage(common.CommandLong, {
      ...requests.target,
      command: MavCmd.REQUEST_MESSAGE,
      _param1: common.GpsGlobalOrigin.MSG_ID,
    });
    await requests.ask(question, (message) => message instanceof common.GpsGlobalOrigin, signal);
    return this.telemetry.origin;
  }

  /** The mission or the fence that the autopilot stores. ArduPilot's mission starts with its home. */
  download(list: StoredList, signal?: AbortSignal): Promise<StoredItem[]> {
    return download(this.requests, list, signal);
  }

  /**
   * Resolves when a heartbeat shows the mode. Each attempt directly follows a heartbeat that still
   * shows the mode that the vehicle had at the call, so a pilot's choice is not overridden blindly.
   * A refusal that may pass is met by asking again, unless `insists` is false.
   */
  async setMode(mode: Mode, signal?: AbortSignal, insists: boolean = true): Promise<void> {
    const { name, code } = MODES[this.firmware()][mode];
    const from = this.telemetry.heartbeat?.modeName;
    let result: common.MavResult | undefined;
    let nextAttemptAt = 0;
    const failure = (): AutopilotError => {
      const message = `the request for ${name} ${describeResult(result)}, and the mode is still ${from}`;
      return result === undefined ? new AutopilotError(message) : new RefusalError(message);
    };
    for (let attempts = 0; this.telemetry.heartbeat?.mode !== mode;) {
      const heard = await this.requests.next(isHeartbeat, HEARTBEAT_WAIT_MS, signal);
      const shown = this.telemetry.heartbeat?.modeName;
      if (heard === undefined) throw new AutopilotError(`cannot ask for ${name} without a heartbeat`);
      if (shown === name || this.now() < nextAttemptAt) continue;
      if (shown !== from) throw new AutopilotError(`the mode was changed to ${shown} instead of ${name}`);
      // PX4 1.16 answers ACCEPTED before it has decided, so only this heartbeat shows a refusal.
      const isFinal = insists
        ? result === MavResult.DENIED || result === MavResult.UNSUPPORTED
        : result !== undefined;
      if (attempts === MODE_ATTEMPTS || isFinal) throw failure();
      nextAttemptAt = this.now() + REPLY_MS / 1e3;
      result = await this.requests.attempt(MavCmd.DO_SET_MODE, [1, ...code], attempts++, signal);
      if (!insists && result !== undefined && result !== MavResult.ACCEPTED) throw failure();
    }
  }

  /** Never forced: the autopilot's own checks decide. */
  arm(signal?: AbortSignal): Promise<void> {
    return this.requests.command(MavCmd.COMPONENT_ARM_DISARM, [1], signal);
  }

  /** Has the autopilot make its arming checks, without arming. PX4 answers in `telemetry.armingReport`. */
  runChecks(signal?: AbortSignal): Promise<void> {
    return this.requests.command(MavCmd.RUN_PREARM_CHECKS, [], signal);
  }

  /** ArduCopter's take-off in GUIDED, to a height above home. PX4 takes off by following setpoints. */
  takeOff(height: number, signal?: AbortSignal): Promise<void> {
    return this.requests.command(MavCmd.NAV_TAKEOFF, [0, 0, 0, 0, 0, 0, height], signal);
  }

  async close(): Promise<void> {
    clearInterval(this.upkeep);
    this.requests.close();
    await this.link?.close();
  }

  private firmware(): Firmware {
    const firmware = this.telemetry.heartbeat?.firmware ?? "unknown";
    if (firmware === "unknown") throw new AutopilotError("no heartbeat of PX4 or ArduPilot has been heard");
    return firmware;
  }

  private accepts({ systemId, componentId, message }: Packet): boolean {
    if (systemId === this.options.systemId && componentId === this.options.componentId) return true;
    if (isHeartbeat(message) && message.autopilot !== minimal.MavAutopilot.INVALID) {
      this.strangers.add(`${systemId}/${componentId}`);
    }
    return false;
  }

  private receive(message: MavLinkData): void {
    const isFirstHeartbeat = isHeartbeat(message) && this.telemetry.heartbeat === undefined;
    this.telemetry.receive(message, this.now());
    this.requests.receive(message);
    if (isFirstHeartbeat) void this.askForStreams();
  }

  private keepUp(): void {
    this.link?.send(this.telemetry.askTime(this.now()));
    if (this.upkeeps++ % UPKEEPS_PER_SECOND !== 0) return;
    this.link?.send(
      createMessage(minimal.Heartbeat, {
        type: minimal.MavType.ONBOARD_CONTROLLER,
        autopilot: minimal.MavAutopilot.INVALID,
        systemStatus: minimal.MavState.ACTIVE,
        mavlinkVersion: 3,
      }),
    );
    // A reboot forgets the rates, and a ground station on the same link can overwrite them.
    const { stateCount, footing, clockRate } = this.telemetry;
    const isSlow = stateCount - this.stateCountBefore < (this.options.stateRate * clockRate) / 2;
    this.stateCountBefore = stateCount;
    if (isSlow || footing === undefined) void this.askForStreams();
  }

  private async askForStreams(): Promise<void> {
    const firmware = this.telemetry.heartbeat?.firmware ?? "unknown";
    if (firmware === "unknown" || this.isAskingForStreams) return;
    this.isAskingForStreams = true;
    const streams = STATE_STREAMS[firmware].map((id) => [id, this.options.stateRate]);
    streams.push([common.ExtendedSysState.MSG_ID, FOOTING_RATE]);
    streams.push([common.HomePosition.MSG_ID, HOME_RATE]);
    if (firmware === "ardupilot") streams.push([minimal.Heartbeat.MSG_ID, HEARTBEAT_RATE]);
    // One at a time, as an answer does not name its stream. A failure shows in the rates.
    for (const [id, rate] of streams) {
      await this.requests.command(MavCmd.SET_MESSAGE_INTERVAL, [id, 1e6 / rate]).catch(() => undefined);
    }
    this.isAskingForStreams = false;
  }
}
