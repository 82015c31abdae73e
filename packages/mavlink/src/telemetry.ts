import type { Pose, Vec3 } from "@goshawk/geometry";
import { common, minimal, type MavLinkData } from "node-mavlink";
import { ArmingReports, type ArmingReport } from "./arming-report.ts";
import { ClockSync } from "./clock-sync.ts";
import { Estimate, type Jump, type VehicleState } from "./estimate.ts";
import { EventMessage } from "./event.ts";
import { readHeartbeat, type Heartbeat } from "./firmware.ts";
import { swapVector } from "./frames.ts";
import { createMessage } from "./framing.ts";

export interface TelemetryListener {
  onHeartbeat?(heartbeat: Heartbeat): void;
  /** After each new position or attitude. */
  onState?(): void;
  onJump?(jump: Jump): void;
  /** A STATUSTEXT; severity runs from 0 (emergency) to 7 (debug). */
  onText?(text: string, severity: number): void;
}

/** The estimate as the autopilot stamped it. */
export interface StampedEstimate {
  readonly latest: VehicleState | undefined;
  readonly knownUntil: number;
  poseAt(time: number): Pose | undefined;
}

/** Where the local frame's zero is: degrees, and metres above mean sea level. */
export interface Origin {
  readonly latitude: number;
  readonly longitude: number;
  readonly altitude: number;
}

export type Footing = "ground" | "takeOff" | "air" | "landing";

const FOOTINGS: readonly (Footing | undefined)[] = [undefined, "ground", "air", "takeOff", "landing"];
const OPEN_QUESTIONS = 16;

/** What one vehicle has said about itself, in our frames and on the local clock (seconds). */
export class Telemetry {
  private readonly sync = new ClockSync();
  private readonly estimate: Estimate;
  private readonly listeners = new Set<TelemetryListener>();
  private readonly reports = new ArmingReports();
  private newestHome: Vec3 | undefined;
  private newestOrigin: Origin | undefined;
  private questions: bigint[] = [];
  private newestHeartbeat: Heartbeat | undefined;
  private newestFooting: Footing | undefined;
  private stateArrivedAt = -Infinity;

  constructor(jumpDistance: number) {
    this.estimate = new Estimate(jumpDistance);
  }

  /** Returns the function that ends the subscription. */
  listen(listener: TelemetryListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** A TIMESYNC request whose answer `receive` will recognise. */
  askTime(now: number): common.TimeSync {
    const ts1 = BigInt(Math.round(now * 1e9));
    this.questions = [...this.questions.slice(1 - OPEN_QUESTIONS), ts1];
    return createMessage(common.TimeSync, { tc1: 0n, ts1 });
  }

  receive(message: MavLinkData, now: number): void {
    if (message instanceof minimal.Heartbeat) {
      const heartbeat = (this.newestHeartbeat = readHeartbeat(message, now));
      for (const listener of this.listeners) listener.onHeartbeat?.(heartbeat);
    } else if (message instanceof common.TimeSync) {
      // Answers to other clients arrive too.
      if (message.tc1 === 0n || !this.questions.includes(message.ts1)) return;
      this.sync.add(Number(message.ts1) / 1e9, Number(message.tc1) / 1e9, now);
    } else if (message instanceof common.ExtendedSysState) {
      this.newestFooting = FOOTINGS[message.landedState];
    } else if (message instanceof common.StatusText) {
      for (const listener of this.listeners) listener.onText?.(message.text, message.severity);
    } else if (message instanceof EventMessage) {
      this.reports.add(message);
    } else if (message instanceof common.HomePosition) {
      const { x, y, z } = message;
      if (Number.isFinite(x + y + z)) this.newestHome = swapVector([x, y, z]);
    } else if (message instanceof common.GpsGlobalOrigin) {
      const { latitude, longitude, altitude } = message;
      this.newestOrigin = { latitude: latitude / 1e7, longitude: longitude / 1e7, altitude: altitude / 1e3 };
    } else {
      this.receiveState(message, now);
    }
  }

  get heartbeat(): Heartbeat | undefined {
    return this.newestHeartbeat;
  }

  get footing(): Footing | undefined {
    return this.newestFooting;
  }

  /** PX4 sends one when its findings change, and when asked with `Autopilot.runChecks`. */
  get armingReport(): ArmingReport | undefined {
    return this.reports.latest;
  }

  /** The point around which the autopilot draws its own fence. */
  get home(): Vec3 | undefined {
    return this.newestHome;
  }

  /** Known after `Autopilot.readOrigin`, and kept up to date from then on. */
  get origin(): Origin | undefined {
    return this.newestOrigin;
  }

  /** The autopilot's clock minus ours at a recent instant, good to half the round trip. */
  get clock(): { readonly offset: number; readonly roundTrip: number } | undefined {
    const { best } = this.sync;
    return best && { offset: best.remote - best.local, roundTrip: best.roundTrip };
  }

  /** The autopilot's seconds in one of ours: 1 on a vehicle, anything in a simulator. */
  get clockRate(): number {
    return this.sync.rate;
  }

  /** What the autopilot's clock shows at a local time; NaN until `clock` is known. */
  autopilotTime(localTime: number): number {
    return this.sync.toRemote(localTime);
  }

  /** The inverse of `autopilotTime`. */
  localTime(autopilotTime: number): number {
    return this.sync.toLocal(autopilotTime);
  }

  /** The estimate on the autopilot's clock, which is exact however unevenly that runs. */
  get stamped(): StampedEstimate {
    return this.estimate;
  }

  /** How many positions have arrived. */
  get stateCount(): number {
    return this.estimate.count;
  }

  /** Undefined until position, attitude and the clock's offset are all known. */
  get state(): VehicleState | undefined {
    const { latest } = this.estimate;
    return latest && this.sync.best && { ...latest, time: this.sync.toLocal(latest.time) };
  }

  /** The time up to which both position and attitude are known; never later than they arrived. */
  get knownUntil(): number {
    return this.sync.best
      ? Math.min(this.sync.toLocal(this.estimate.knownUntil), this.stateArrivedAt)
      : -Infinity;
  }

  /** The pose at a time within the last two seconds, if there are samples close by on both sides. */
  poseAt(time: number): Pose | undefined {
    // Rounding on the way there and back must not carry `knownUntil` past the last sample.
    const last = time <= this.knownUntil ? this.estimate.knownUntil : Infinity;
    return this.sync.best && this.estimate.poseAt(Math.min(this.sync.toRemote(time), last));
  }

  private receiveState(message: MavLinkData, now: number): void {
    const before = this.estimate.knownUntil;
    const jump = this.estimate.add(message);
    if (jump) for (const listener of this.listeners) listener.onJump?.(jump);
    if (this.estimate.knownUntil === before) return;
    this.stateArrivedAt = now;
    for (const listener of this.listeners) listener.onState?.();
  }
}
