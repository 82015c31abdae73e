import { CloudFilter } from "@goshawk/collision";
import { radians, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import { sensorOptionsOf, type FlightSettings } from "@goshawk/planner";
import { endTime, hover, splice, stateAt, type Trajectory } from "@goshawk/primitives";
import { Tracker } from "@goshawk/tracker";
import type { NavigatorEvent, Setpoint, Status } from "./events.ts";
import { FrameQueue } from "./frame-queue.ts";
import type { PlanJob, PlanResult } from "./plan-worker.ts";
import type { Workers } from "./workers.ts";
import { YawFollower } from "./yaw-follower.ts";

/** Seconds without a usable frame after which the flight is given up. */
const BLIND_FOR = 3;
/** A vehicle at rest steps aside only on the evidence of a frame that is no older than this, s. */
const FRESH_TRACKS = 0.5;
/** After a slow replan the lookahead is this multiple of its duration, and shrinks by this factor with each quick one. */
const LOOKAHEAD_RESERVE = 1.5;
const LOOKAHEAD_DECAY = 0.9;
const NO_DEPTH: Status = {
  phase: "stalled",
  reason: `no depth data for ${BLIND_FOR} s; check that the camera sends frames with valid pixels, and look at camera.minRange`,
};

/** The flight loop: frames in, setpoints out. It owns the committed trajectory, and has no clock or thread of its own. */
export class Navigator {
  private readonly frames: FrameQueue;
  private readonly yaw: YawFollower;
  private committed: Trajectory;
  private now: number;
  private goal?: Vec3;
  private speedLimit?: number;
  private current: Status = { phase: "idle", reason: "no goal yet" };
  /** The status to take once at rest. */
  private ending?: Status;
  private lastSight: number;
  private lookahead: number;
  private nextReplan: number = -Infinity;
  private isPlanning: boolean = false;
  private hasPlanned: boolean = false;
  private wasBlocked: boolean = false;

  /** Starts in a hover, with an empty map. */
  constructor(
    private readonly settings: FlightSettings,
    start: { readonly time: number; readonly position: Vec3; readonly yaw: number },
    private readonly workers: Workers,
    private readonly onEvent: (event: NavigatorEvent) => void = () => undefined,
  ) {
    if (![start.time, start.yaw, ...start.position].every(Number.isFinite)) {
      throw new RangeError(
        `The start (${start.position.join(", ")}; yaw ${start.yaw}; time ${start.time}) must be finite.`,
      );
    }
    this.committed = hover(start.position, start.time);
    this.now = this.lastSight = start.time;
    this.lookahead = settings.planner.lookahead;
    this.yaw = new YawFollower(start.yaw, settings.vehicle.yawRate);
    this.frames = new FrameQueue(
      workers,
      new CloudFilter(sensorOptionsOf(settings)),
      new Tracker(sensorOptionsOf(settings), settings.tracker),
      start.position,
      ({ change, ms }) => this.onEvent({ kind: "fusion", time: this.now, change, ms }),
    );
  }

  get status(): Status {
    return this.current;
  }

  /** Whether the committed trajectory has run out. */
  get isAtRest(): boolean {
    return this.now >= endTime(this.committed);
  }

  /** The committed trajectory at a later time. No replan changes it within `planner.lookahead`. */
  preview(time: number): Pick<Setpoint, "position" | "velocity" | "acceleration"> {
    return stateAt(this.committed, time);
  }

  /** For a vehicle that has left its trajectory and stopped: drops that for a hover at `position`, and keeps the map. */
  restartAt(position: Vec3): void {
    if (!position.every(Number.isFinite))
      throw new RangeError(`The position ${position.join(", ")} must be finite.`);
    this.committed = hover(position, this.now);
  }

  /** Starts a flight, or changes where it goes. */
  setGoal(goal: Vec3): void {
    const [low, high] = this.settings.planner.altitude;
    if (!(goal.every(Number.isFinite) && goal[2] >= low && goal[2] <= high)) {
      throw new RangeError(
        `The goal ${goal.join(", ")} must be finite and within planner.altitude (${low} to ${high}).`,
      );
    }
    if (this.goal === undefined) this.lastSight = this.now;
    this.goal = [...goal];
    this.ending = undefined;
    this.setStatus({ phase: "flying", reason: `to ${goal.join(", ")}` });
  }

  /** Caps the level speed from the next replan on, in m/s; a faster vehicle brakes down to it. `Infinity` lifts the cap. */
  limitSpeed(speed: number): void {
    if (!(speed > 0)) throw new RangeError(`The speed limit ${speed} must be above zero.`);
    this.speedLimit = speed < Infinity ? speed : undefined;
  }

  /** Gives up the goal and comes to rest along the committed trajectory, which is still checked against new data. */
  stop(reason: string): void {
    this.end({ phase: "stopped", reason });
  }

  addFrame(frame: SensorFrame): void {
    const before = this.frames.movers;
    if (!this.frames.add(frame)) return;
    this.lastSight = this.now;
    const { movers } = this.frames;
    if (movers.length + before.length > 0) this.onEvent({ kind: "movers", time: this.now, movers });
  }

  /** The setpoint for `now`, in seconds on the frames' clock. Call it at the setpoint rate; it also starts the replans. */
  update(now: number): Setpoint {
    if (!(now >= this.now && now < Infinity))
      throw new RangeError(`The time went from ${this.now} to ${now}.`);
    this.yaw.advance(now - this.now);
    this.now = now;
    if (this.goal !== undefined && now - this.lastSight > BLIND_FOR) this.end(NO_DEPTH);
    if (this.ending !== undefined && now >= endTime(this.committed)) this.setStatus(this.ending);
    const isWatching = this.frames.movers.length > 0 && now - this.lastSight < FRESH_TRACKS;
    if (this.goal !== undefined || now < endTime(this.committed) || isWatching) this.startReplan();
    return { time: now, ...stateAt(this.committed, now), yaw: this.yaw.yaw, yawRate: this.yaw.rate };
  }

  private startReplan(): void {
    const { now, frames } = this;
    if (this.isPlanning || now < this.nextReplan || frames.fused === undefined) return;
    const period = 1 / this.settings.planner.replanRate;
    this.nextReplan = Math.max(this.nextReplan + period, now + period / 2);
    const job: PlanJob = {
      time: now + this.lookahead,
      committed: this.committed,
      goal: this.goal,
      speedLimit: this.speedLimit,
      heading: frames.fused.heading,
      isFirst: !this.hasPlanned,
      newClouds: frames.takeClouds(),
      movers: frames.movers,
      fusedUpTo: frames.fused.frameTime,
    };
    this.isPlanning = this.hasPlanned = true;
    this.workers.plan(job, (result) => {
      this.isPlanning = false;
      this.lookahead = Math.max(
        this.settings.planner.lookahead,
        LOOKAHEAD_DECAY * this.lookahead,
        LOOKAHEAD_RESERVE * (this.now - now),
      );
      if (result.report !== undefined)
        this.onEvent({ kind: "replan", time: this.now, report: result.report });
      // A plan from before a restart does not join the trajectory.
      if (job.committed !== this.committed) return;
      if (
        this.goal !== undefined ||
        result.isBlocked ||
        (job.goal === undefined && result.heading !== undefined)
      )
        this.adopt(job, result);
      else this.wasBlocked = false;
    });
  }

  private adopt(job: PlanJob, { trajectory, isBlocked, heading, verdict }: PlanResult): void {
    const time = this.now;
    if (heading !== undefined) this.yaw.target = heading - radians(this.settings.camera.mount.rotation[2]);
    if (trajectory !== undefined && job.time < time) {
      const message = `a replan came ${Math.round(1000 * (time - job.time))} ms too late and was dropped; look at planner.lookahead`;
      this.onEvent({ kind: "warning", time, cause: "late", message });
      return;
    }
    if (trajectory !== undefined) this.committed = splice(this.committed, trajectory, time);
    if (isBlocked && !this.wasBlocked) {
      this.onEvent({
        kind: "warning",
        time,
        cause: "blocked",
        message: "new data blocks the trajectory; taking the best stop there is",
      });
    }
    this.wasBlocked = isBlocked;
    // A trajectory toward an earlier goal is still safe, but a verdict on that goal is void.
    if (verdict !== undefined && job.goal === this.goal)
      this.end({ phase: verdict.outcome, reason: verdict.reason });
  }

  private end(status: Status): void {
    this.goal = undefined;
    this.ending = status;
    if (this.now >= endTime(this.committed)) this.setStatus(status);
    else if (status.phase !== "reached") this.setStatus({ phase: "stopping", reason: status.reason });
  }

  private setStatus(status: Status): void {
    if (status === this.current) return;
    this.current = status;
    this.onEvent({ kind: "status", time: this.now, status });
  }
}
