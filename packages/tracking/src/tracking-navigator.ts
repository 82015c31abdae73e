import { clamp, norm, subtract, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import {
  Navigator,
  type FlightSettings,
  type NavigatorEvent,
  type Setpoint,
  type Status,
  type Workers,
} from "@goshawk/navigator";
import { FeedForward } from "./feed-forward.ts";
import { Follower, type TrackingError } from "./follower.ts";
import { Governor } from "./governor.ts";
import { MapFrame, type Estimate, type Jump } from "./map-frame.ts";
import type { AgentSettings, AutopilotName, FeedForwardTerms } from "./settings.ts";
import { Watchdog, type Advice } from "./watchdog.ts";

export interface Setpoints {
  /** For the autopilot: in its frame, with the feed-forward. */
  readonly command: Setpoint;
  /** The plan, in the autopilot's frame. */
  readonly reference: Setpoint;
  /** The plan, in the frame of the map and of the navigator's events. */
  readonly planned: Setpoint;
}

export interface TrackingListener {
  onEvent?(event: NavigatorEvent): void;
  /** A flight is held up, or goes on with an empty map. */
  onRecovery?(step: "slow" | "replan" | "stopForMap" | "newMap", message: string): void;
}

/** Why the flight was given up. After `offCourse` the commands brake the vehicle wherever it is. */
export interface Failure {
  readonly cause: "tracking" | "offCourse" | "jump";
  readonly reason: string;
}

interface Start {
  readonly time: number;
  readonly position: Vec3;
  readonly yaw: number;
}

/** Below this a braking vehicle has stopped, m/s. */
const STOPPED = 0.3;
/** The most new maps that one minute may need. */
const NEW_MAPS = { most: 3, within: 60 };
/** A cap on speed takes about this long to act, s. */
const WAY_AHEAD = 1;
const STILL: Vec3 = [0, 0, 0];

/**
 * A navigator for a vehicle that an autopilot flies. All that goes in and out is in the autopilot's frame and on one
 * clock. Like the navigator it has no clock or thread of its own.
 */
export class TrackingNavigator {
  /** Of the newest estimate. */
  error: TrackingError | undefined;
  failure: Failure | undefined;
  frame: MapFrame;
  private readonly feedForward: FeedForward;
  private readonly watchdog = new Watchdog();
  private readonly governor: Governor;
  private readonly workers: Workers;
  private navigator: Navigator;
  private follower: Follower;
  private goal: Vec3 | undefined;
  private advice: Advice = "follow";
  private isMapSpoiled = false;
  /** The newest estimate, in the map's frame. */
  private estimate: Estimate | undefined;
  private speedLimit = Infinity;
  private jobs = 0;
  private newMaps: number[] = [];

  constructor(
    private readonly settings: FlightSettings & AgentSettings,
    autopilot: AutopilotName,
    start: Start,
    workers: Workers,
    private readonly listener: TrackingListener = {},
  ) {
    this.frame = new MapFrame(settings.agent.safety.jumpDistance);
    this.feedForward = new FeedForward(settings.agent.tracking, autopilot);
    this.governor = new Governor(settings.vehicle);
    this.workers = {
      fuse: (job, done) => workers.fuse(job, this.counted(done)),
      plan: (job, done) => workers.plan(job, this.counted(done)),
      release: (frame) => workers.release?.(frame),
    };
    this.navigator = new Navigator(settings, start, this.workers, listener.onEvent);
    this.follower = new Follower(settings.vehicle, this.navigator, this.feedForward);
  }

  /** A flight that is only held up is still `flying`. */
  get status(): Status {
    const { status } = this.navigator;
    if (this.goal && this.isHeldUp) return { phase: "flying", reason: "held up" };
    return this.advice === "replan" ? { phase: "stopping", reason: status.reason } : status;
  }

  /** Where the committed trajectory is at that time, and how fast. */
  preview(time: number): { readonly position: Vec3; readonly speed: number } {
    const { position, velocity } = this.navigator.preview(time);
    return { position: this.frame.pointToAutopilot(position), speed: norm(velocity) };
  }

  /** As learned so far. */
  get terms(): FeedForwardTerms {
    return this.feedForward.terms;
  }

  /** The goal keeps its coordinates when the estimate jumps. After a failure it is ignored. */
  setGoal(goal: Vec3): void {
    if (this.failure) return;
    this.goal = goal;
    this.resume();
  }

  /** As the navigator's. A headwind or a lag may cap it lower. */
  limitSpeed(speed: number): void {
    this.navigator.limitSpeed(Math.min(speed, this.governor.speedLimit));
    this.speedLimit = speed;
  }

  stop(reason: string): void {
    this.goal = undefined;
    this.navigator.stop(reason);
  }

  addFrame(frame: SensorFrame): void {
    if (this.isMapSpoiled) return this.workers.release?.(frame);
    this.navigator.addFrame({ ...frame, pose: this.frame.poseToMap(frame.pose) });
  }

  /** Call it with every estimate, 20 times a second or more. */
  addEstimate(estimate: Estimate): void {
    const seconds = estimate.time - (this.estimate ?? estimate).time;
    if (this.estimate && !(seconds > 0)) return;
    this.estimate = this.frame.estimateToMap(estimate);
    if (this.advice === "replan") return;
    this.error = this.follower.compare(this.estimate, seconds);
    if (this.error === undefined) return;
    const way = subtract(this.navigator.preview(estimate.time + WAY_AHEAD).position, this.estimate.position);
    this.governor.add(this.estimate, way, this.error.fromSetpoint, this.terms.drag);
    this.limitSpeed(this.speedLimit);
    this.heed(this.watchdog.advise(this.error, seconds), this.error);
  }

  /** Call it before the first estimate after the jump, whose position is `position`. */
  absorb(jump: Jump, position: Vec3): void {
    this.frame.absorb(jump, position);
    if (this.isMapSpoiled) return;
    if (!this.frame.isSpoiled) {
      if (this.navigator.status.phase === "flying") this.resume();
      return;
    }
    const message = `the estimate jumped by ${norm(jump.shift).toFixed(2)} m and ${jump.turn.toFixed(2)} rad`;
    this.holdUp(message);
    this.isMapSpoiled = true;
    this.listener.onRecovery?.("stopForMap", message);
  }

  /** Call it at the setpoint rate. */
  update(now: number): Setpoints {
    let planned = this.navigator.update(now);
    if (this.startAfresh(planned)) planned = this.navigator.update(now);
    if (this.advice === "replan" && this.estimate) {
      const { position } = this.estimate;
      planned = { ...planned, position, velocity: STILL, acceleration: STILL, jerk: STILL };
    }
    const command = this.advice === "replan" ? planned : this.follower.command(planned);
    const { frame } = this;
    return {
      command: frame.setpointToAutopilot(command),
      reference: frame.setpointToAutopilot(planned),
      planned,
    };
  }

  private get isHeldUp(): boolean {
    return this.advice !== "follow" || this.isMapSpoiled;
  }

  private heed(advice: Advice, { distance, share }: TrackingError): void {
    const isNew = advice !== this.advice;
    const isGivingUp = this.watchdog.hasGivenUp && (isNew || !this.failure);
    if (!isNew && !isGivingUp) return;
    const message = `${distance.toFixed(2)} m off the path, ${share.toFixed(1)} times the margin`;
    if (advice !== "follow") this.holdUp(message);
    this.advice = advice;
    if (isGivingUp) this.fail(advice === "replan" ? "offCourse" : "tracking", message);
    else if (advice === "follow") this.resume();
    else if (this.goal || advice === "replan") this.listener.onRecovery?.(advice, message);
  }

  /** A flight that has ended keeps its verdict. */
  private holdUp(reason: string): void {
    if (this.goal === undefined || this.isHeldUp) return;
    if (this.navigator.status.phase === "flying") this.navigator.stop(reason);
    else this.goal = undefined;
  }

  private resume(): void {
    if (this.goal === undefined || this.isHeldUp) return;
    const [x, y, z] = this.frame.pointToMap(this.goal);
    const [low, high] = this.settings.planner.altitude;
    // A jump may carry a goal on the band's edge just outside; any other is the navigator's to refuse.
    const isInBand = this.goal[2] >= low && this.goal[2] <= high;
    this.navigator.setGoal([x, y, isInBand ? clamp(z, low, high) : this.goal[2]]);
  }

  private fail(cause: Failure["cause"], reason: string): void {
    this.failure = { cause, reason };
    this.stop(reason);
  }

  /** Starts again from a hover, if that is due and the vehicle has stopped. Returns whether it did. */
  private startAfresh(planned: Setpoint): boolean {
    const { estimate, navigator } = this;
    if (this.advice === "replan" && estimate && norm(estimate.velocity) < STOPPED) {
      navigator.restartAt(estimate.position);
      this.advice = "follow";
    } else {
      const isDue = this.isMapSpoiled && this.advice === "follow" && navigator.isAtRest && this.jobs === 0;
      if (!isDue || !this.beginMap(planned)) return false;
    }
    this.follower = new Follower(this.settings.vehicle, this.navigator, this.feedForward);
    this.resume();
    return true;
  }

  private beginMap(planned: Setpoint): boolean {
    if (this.goal === undefined) return false;
    const start = this.frame.setpointToAutopilot(planned);
    const [low, high] = this.settings.planner.altitude;
    this.newMaps = [...this.newMaps.filter((time) => start.time - time < NEW_MAPS.within), start.time];
    if (this.newMaps.length > NEW_MAPS.most) this.fail("jump", "the estimate jumps again and again");
    else if (start.position[2] < low || start.position[2] > high)
      this.fail(
        "jump",
        `a jump left the vehicle at ${start.position[2].toFixed(2)} m, outside planner.altitude`,
      );
    if (this.failure) return false;
    this.frame = new MapFrame(this.settings.agent.safety.jumpDistance);
    this.estimate = undefined;
    this.isMapSpoiled = false;
    this.listener.onRecovery?.("newMap", "the map is built anew");
    this.navigator = new Navigator(this.settings, start, this.workers, this.listener.onEvent);
    this.navigator.limitSpeed(this.speedLimit);
    return true;
  }

  /** A new navigator must not share the workers with a job of the old one. */
  private counted<Result>(done: (result: Result) => void): (result: Result) => void {
    this.jobs += 1;
    return (result) => {
      this.jobs -= 1;
      done(result);
    };
  }
}
