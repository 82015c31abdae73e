import { mountPose, type Config } from "@goshawk/config";
import { distance, norm, type SensorFrame } from "@goshawk/geometry";
import type { Jump, Target, VehicleState } from "@goshawk/mavlink";
import { withAltitudeBand, type FlightSettings } from "@goshawk/navigator";
import { objectionTo } from "../airspace.ts";
import { FrameFeed } from "../camera/frame-feed.ts";
import { giveBack } from "../camera/frame-pool.ts";
import { now } from "../clock.ts";
import type { Devices } from "../devices.ts";
import { describePoint } from "../figures.ts";
import type { Journal } from "../record/journal.ts";
import type { Fault, Guide } from "../supervisor.ts";
import type { PlanningThreads } from "../threads/planning-threads.ts";
import { Guidance } from "./guidance.ts";
import type { Itinerary } from "./itinerary.ts";
import { SLOW, Steering } from "./steering.ts";
import { findStaleness, findStraying, type Trouble } from "./watchdog.ts";

export interface FlightParts extends Devices {
  readonly config: Config;
  readonly threads: PlanningThreads;
  readonly itinerary: Itinerary;
  readonly journal: Journal;
  readonly logsDepth: boolean;
}

/** Everything between the devices and the navigator. It acts and reports; the supervisor decides. */
export class Helm {
  readonly steering = new Steering();
  guidance: Guidance | undefined;
  private readonly feed: FrameFeed;
  private settings: (Config & FlightSettings) | undefined;
  private hasJumped = false;
  private lastState: VehicleState | undefined;
  private trackingError: number | undefined;

  constructor(
    private readonly parts: FlightParts,
    private readonly onFault: (fault: Fault, detail: string) => void,
  ) {
    const { autopilot, camera, config } = parts;
    this.feed = new FrameFeed(autopilot.telemetry, mountPose(config), (frame) => this.takeFrame(frame));
    camera.onReading = (reading) => this.feed.add(reading);
  }

  /** Sends one setpoint. */
  steer(guide: Guide): void {
    const target = this.targetFor(guide);
    if (target === undefined || this.parts.autopilot.sendSetpoint(target)) return;
    this.onFault("internalError", "a setpoint was not finite, and was not sent");
  }

  takeState(guide: Guide): void {
    const { autopilot, journal } = this.parts;
    const { state } = autopilot.telemetry;
    this.feed.advance();
    if (state === undefined || this.guidance === undefined) return;
    journal.recorder?.write({ kind: "vehicle", ...state });
    this.trackingError = guide === "trajectory" ? this.steering.trackingError(state) : undefined;
    if (this.trackingError === undefined) return;
    journal.metrics.addTrackingError(this.trackingError);
    journal.metrics.distance += distance(state.position, (this.lastState ?? state).position);
    this.lastState = state;
  }

  takeJump(jump: Jump): void {
    this.steering.absorb(jump);
    // From now on a frame would go into the map at the wrong place.
    this.hasJumped ||= this.guidance !== undefined;
    this.lastState = undefined;
  }

  findStaleness(): Trouble | undefined {
    const { autopilot, config, threads } = this.parts;
    const { heartbeat, knownUntil } = autopilot.telemetry;
    const time = now();
    return findStaleness(config, {
      heartbeat: time - (heartbeat?.time ?? -Infinity),
      state: time - knownUntil,
      depth: time - this.feed.newestTime,
      job: time - threads.busySince,
    });
  }

  findStraying(): Trouble | undefined {
    const { state } = this.parts.autopilot.telemetry;
    return state && findStraying(this.parts.config, state.position, this.trackingError);
  }

  /** Whether the vehicle hovers where it is asked to. */
  get isSettled(): boolean {
    const { state } = this.parts.autopilot.telemetry;
    const { anchor } = this.steering;
    if (state === undefined || norm(state.velocity) >= SLOW) return false;
    const error = this.guidance ? this.trackingError : anchor && distance(state.position, anchor.position);
    return error !== undefined && error < Math.min(this.parts.config.vehicle.margin / 2, 0.15);
  }

  /** Once the vehicle has stopped, builds the map around that place. Returns whether planning can begin. */
  prepare(): boolean {
    const { config, threads, itinerary } = this.parts;
    const start = this.steering.anchor?.position;
    if (start === undefined) return false;
    this.takeGoal(start[2]);
    if (this.settings === undefined) {
      this.settings = withAltitudeBand(config, [start, ...itinerary.remaining]);
      threads.setUp(this.settings);
    }
    const objection = objectionTo(this.settings, start);
    if (objection) this.onFault("cannotStart", `${describePoint(start)} ${objection}`);
    return threads.isReady;
  }

  /** Starts the navigator where the vehicle settled, or resumes it. */
  go(): void {
    const { settings: config, steering, onFault } = this;
    if (config && steering.anchor)
      this.guidance ??= new Guidance({ ...this.parts, config, onFault }, steering.anchor);
    steering.anchor = undefined;
    this.guidance?.go();
  }

  /** Returns whether a new goal from ROS was accepted. `height` is for a goal that has none. */
  takeGoal(height: number): boolean {
    const { camera, itinerary, journal, config } = this.parts;
    const { goal } = camera;
    if (goal === undefined) return false;
    camera.goal = undefined;
    const refusal = itinerary.redirect(this.settings ?? config, goal, height);
    if (refusal) journal.announce("warning", refusal);
    return refusal === undefined;
  }

  private targetFor(guide: Guide): Target | undefined {
    const { autopilot, journal } = this.parts;
    const { state, heartbeat } = autopilot.telemetry;
    if (guide === "trajectory" && this.guidance) {
      const setpoint = this.steering.follow(this.guidance.update(now()));
      journal.metrics.addSetpoint(setpoint.time);
      journal.recorder?.write({ kind: "setpoint", ...setpoint });
      return setpoint;
    }
    if (guide === "none" || state === undefined) return undefined;
    if (guide === "brake") return this.steering.brake(state);
    // PX4 needs a stream before it will enter OFFBOARD, while any setpoint cancels ArduCopter's take-off.
    if (heartbeat?.firmware !== "px4") return undefined;
    return guide === "climb" ? this.steering.climb(state) : this.steering.standby(state);
  }

  private takeFrame(frame: SensorFrame): void {
    if (this.guidance === undefined || this.hasJumped) return giveBack(frame);
    if (this.parts.logsDepth) this.parts.journal.recorder?.writeFrame(frame);
    this.guidance.addFrame(frame);
  }
}
