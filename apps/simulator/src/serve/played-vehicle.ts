import type { Config } from "@goshawk/config";
import { norm, scale, type Vec3 } from "@goshawk/geometry";
import { openLink, type Link, type Origin, type Packet } from "@goshawk/mavlink";
import { Random } from "@goshawk/sensors";
import { createFirmware, STEPS_PER_SECOND, type Firmware, type FirmwareOptions } from "@goshawk/vehicle";
import { common, type MavLinkData } from "node-mavlink";
import { SAMPLES_PER_SECOND } from "../flight/observer.ts";
import type { Fault, FaultSchedule } from "./faults.ts";
import { DIALECTS } from "./mavlink/dialects.ts";
import { MavlinkPort, VEHICLE } from "./mavlink/mavlink-port.ts";
import { STATE_MESSAGES, type OdometryFrame } from "./mavlink/telemetry.ts";
import type { Stage, Vehicle } from "./stage.ts";

export interface VehicleOptions extends FirmwareOptions {
  readonly transport: "udp" | "tcp";
  readonly port: number;
  readonly odometryFrame: OdometryFrame;
  readonly origin?: Origin;
  readonly handOverAt: number;
}

const TICK_MS = 4;
const STEPS_PER_SAMPLE = STEPS_PER_SECOND / SAMPLES_PER_SECOND;
const MOST_GARBAGE = 64;
const FRAME_STARTS = [0xfd, 0xfe];

/** Autopilot and airframe in real time, behind a MAVLink port on loopback. */
export class PlayedVehicle implements Vehicle {
  readonly setpointGapsMs: number[] = [];
  url?: string;
  private readonly firmware: Firmware;
  private readonly port: MavlinkPort;
  private readonly random: Random;
  private link?: Link;
  private ticker?: NodeJS.Timeout;
  private handOverAt: number;
  private lastSetpointAt?: number;
  private hasGreeted = false;
  private steps = 0;

  constructor(
    private readonly options: VehicleOptions,
    config: Config,
    seed: number,
    private readonly faults: FaultSchedule,
    private readonly stage: Stage,
  ) {
    this.firmware = createFirmware(config, seed, options, {
      onChange: (change) => stage.announce(change),
      onText: (text) => this.port.tell(text),
    });
    this.port = new MavlinkPort(
      this.firmware,
      (message) => this.send(message),
      options.odometryFrame,
      options.origin,
    );
    this.random = new Random(seed + 1, "camera");
    this.handOverAt = options.handOverAt;
  }

  async open(): Promise<this> {
    const { transport, port } = this.options;
    const onPacket = (packet: Packet): void => this.receive(packet);
    this.link = await openLink(`${transport}in://127.0.0.1:${port}`, { ...VEHICLE, onPacket });
    this.url = `${transport === "udp" ? "udpout" : "tcp"}://127.0.0.1:${this.link.port}`;
    // Packets are read first, so that a pause of this process does not look like a silent agent.
    this.ticker = setInterval(() => setImmediate(() => this.catchUp()), TICK_MS);
    return this;
  }

  handOver(): void {
    this.handOverAt = 0;
  }

  async close(): Promise<void> {
    clearInterval(this.ticker);
    this.ticker = undefined;
    await this.link?.close();
  }

  private catchUp(): void {
    const now = this.stage.now();
    while (this.ticker && (this.steps + 1) / STEPS_PER_SECOND <= now) {
      this.firmware.step();
      if (++this.steps % STEPS_PER_SAMPLE === 0) this.sample();
      this.port.stream();
    }
  }

  private sample(): void {
    const { body, mode, target } = this.firmware;
    const time = this.steps / STEPS_PER_SECOND;
    this.stage.onMoment({ time, ...body.state, mode: mode.name, isLanding: mode.conduct === "land", target });
    this.firmware.conditions = {
      hasTransmitter: !this.faults.active("no-transmitter"),
      isThrottleLow: this.faults.active("throttle-low") !== undefined,
      hasGlobalPosition: !this.faults.active("no-gps"),
      isCompassSound: !this.faults.active("bad-compass"),
    };
    if (time >= this.handOverAt && this.firmware.flipSwitch("external")) this.handOverAt = Infinity;
    if (this.faults.active("garbage")) this.link?.sendRaw(this.garbage());
  }

  /** Applies a fault that is an event rather than a state. Pushes and jumps go to the left of the motion. */
  suffer({ kind, amount }: Fault): void {
    const [vx, vy] = this.firmware.body.state.velocity;
    const left: Vec3 = Math.hypot(vx, vy) < 0.1 ? [0, 1, 0] : [-vy, vx, 0];
    const push = scale(left, amount / norm(left));
    if (kind === "shove") this.firmware.body.shove(push);
    if (kind === "estimator-jump") this.firmware.jumpEstimate(push);
    if (kind === "heading-reset") this.firmware.jumpEstimate([0, 0, 0], amount);
    if (kind === "sticks") this.firmware.moveSticks();
    if (kind === "pilot") this.firmware.flipSwitch("pilot");
  }

  private receive(packet: Packet): void {
    const { bootText } = DIALECTS[this.options.parameters.autopilot];
    if (!this.hasGreeted && bootText) this.link?.sendRaw(Buffer.from(bootText));
    this.hasGreeted = true;
    if (this.isLost()) return;
    const now = this.stage.now();
    const { message } = packet;
    if (message instanceof common.StatusText)
      this.stage.announce({ event: "statustext", text: message.text });
    if (message instanceof common.SetPositionTargetLocalNed) {
      const isFollowed = this.firmware.mode.conduct === "external";
      if (isFollowed && this.lastSetpointAt) this.setpointGapsMs.push(1e3 * (now - this.lastSetpointAt));
      this.lastSetpointAt = isFollowed ? now : undefined;
    }
    this.port.receive(packet, now);
  }

  private send(message: MavLinkData): void {
    const { MSG_ID: id } = message.constructor as typeof MavLinkData;
    const isWithheld = STATE_MESSAGES.includes(id) && this.faults.active("state-stop");
    if (!isWithheld && !this.isLost()) this.link?.send(message);
  }

  private isLost(): boolean {
    return this.random.uniform() < (this.faults.active("packet-loss")?.amount ?? 0);
  }

  /** Half of the bursts open like a frame, which is what misleads a parser. */
  private garbage(): Uint8Array {
    const bytes = Uint8Array.from({ length: 1 + (this.random.bits() % MOST_GARBAGE) }, () =>
      this.random.bits(),
    );
    bytes[0] = FRAME_STARTS[this.random.bits() % 4] ?? bytes[0];
    return bytes;
  }
}
