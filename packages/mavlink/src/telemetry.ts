import type { Pose } from "@goshawk/geometry";
import { common, minimal, type MavLinkData } from "node-mavlink";
import { ClockSync } from "./clock-sync.ts";
import { Estimate, type Jump, type VehicleState } from "./estimate.ts";
import { readHeartbeat, type Heartbeat } from "./firmware.ts";
import { createMessage } from "./framing.ts";

export interface TelemetryListener {
  onHeartbeat?(heartbeat: Heartbeat): void;
  /** After each new position or attitude. */
  onState?(): void;
  onJump?(jump: Jump): void;
  /** A STATUSTEXT; severity runs from 0 (emergency) to 7 (debug). */
  onText?(text: string, severity: number): void;
}

export type Footing = "ground" | "takeOff" | "air" | "landing";

const FOOTINGS: readonly (Footing | undefined)[] = [undefined, "ground", "air", "takeOff", "landing"];
const OPEN_QUESTIONS = 16;

/** What one vehicle has said about itself, in our frames and on the local clock (seconds). */
export class Telemetry {
  private readonly sync = new ClockSync();
  private readonly estimate: Estimate;
  private readonly listeners = new Set<TelemetryListener>();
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

  /** The autopilot's clock minus ours, good to half the round trip. */
  get clock(): { readonly offset: number; readonly roundTrip: number } | undefined {
    return this.sync.best;
  }

  /** How many positions have arrived. */
  get stateCount(): number {
    return this.estimate.count;
  }

  /** Undefined until position, attitude and the clock's offset are all known. */
  get state(): VehicleState | undefined {
    const { latest } = this.estimate;
    return latest && this.clock && { ...latest, time: latest.time - this.clock.offset };
  }

  /** The time up to which both position and attitude are known; never later than they arrived. */
  get knownUntil(): number {
    return this.clock
      ? Math.min(this.estimate.knownUntil - this.clock.offset, this.stateArrivedAt)
      : -Infinity;
  }

  /** The pose at a time within the last two seconds, if there are samples close by on both sides. */
  poseAt(time: number): Pose | undefined {
    return this.clock && this.estimate.poseAt(time + this.clock.offset);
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
