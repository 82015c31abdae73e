import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import type { Firmware, Jump, Target, VehicleState } from "@goshawk/mavlink";
import type { WaypointSequence } from "@goshawk/mission";
import type { FlightSettings, FusionResult, PlanJob, PlanResult, Workers } from "@goshawk/navigator";
import { endTime, startTime, stateAt, type Trajectory } from "@goshawk/primitives";
import { TrackingNavigator, type TrackingListener } from "@goshawk/tracking";
import { findFence, hasFence, type Airspace } from "../mission/airspace.ts";
import type { Camera } from "../camera/camera.ts";
import { giveBack } from "../camera/frame-pool.ts";
import { describePoint } from "../command-line/figures.ts";
import type { Journal } from "../record/journal.ts";
import { Overload, type Saving } from "./overload.ts";
import type { Fault } from "./supervisor.ts";
import type { PlanningThreads } from "../threads/planning-threads.ts";
import type { FlightClock } from "../clock/flight-clock.ts";
import type { Trouble } from "./watchdog.ts";

interface GuidanceParts {
  readonly config: Airspace & FlightSettings;
  readonly firmware: Firmware;
  readonly clock: Pick<FlightClock, "now">;
  readonly camera: Pick<Camera, "limitRate">;
  readonly logsDepth: boolean;
  readonly threads: PlanningThreads;
  readonly waypoints: WaypointSequence;
  readonly journal: Journal;
  onFault(fault: Fault, detail: string): void;
}

const FENCE_STEP = 0.02;
/** Setpoints closer in time than this cannot be told apart in the tables, s. */
const SHORTEST_STEP = 1e-3;
/** A lidar's, at which the tracker still follows people, Hz. */
const SPARING_FRAME_RATE = 10;
/** A noisy sensor's obstacles enter the map over several. */
const FIRST_FRAMES = 5;
const RECOVERIES = {
  slow: "slowing down",
  replan: "replanning from here",
  stopForMap: "stopping for a new map",
  newMap: "flying on",
};
const RESTORED: Record<Saving, string> = {
  "fewer pixels": "all pixels",
  "fewer replans": "all replans",
  "a lower speed": "full speed",
};

/** The navigator, led through the waypoints and kept inside the geofence. */
export class Guidance {
  readonly navigator: TrackingNavigator;
  private readonly overload: Overload;
  /** The navigator's own copy, in which it looks up the rate before each replan. */
  private readonly planner: FlightSettings["planner"];
  private command: Target;
  private position: Vec3;
  private sentAt = -Infinity;
  private frames = 0;
  private fusions = 0;

  constructor(
    private readonly parts: GuidanceParts,
    hover: Target,
  ) {
    const { config, firmware, clock, threads, journal } = parts;
    const overload = new Overload(
      config.camera,
      config.agent.safety.workerTimeout,
      clock.now(),
      (saving, isMade) => this.save(saving, isMade),
    );
    this.overload = overload;
    this.planner = { ...config.planner };
    const workers: Workers = {
      fuse: (job, done) => {
        overload.fusion.begin(clock.now());
        threads.fusion.run(
          { ...job, fewerPixels: overload.calls("fewer pixels") },
          (result: FusionResult) => {
            overload.fusion.end(clock.now());
            this.fusions++;
            done(result);
          },
        );
      },
      plan: (job, done) => {
        overload.plan.begin(clock.now());
        threads.plan.run(job, (result: PlanResult) => {
          overload.plan.end(clock.now());
          this.screen(job, result);
          done(result);
        });
      },
      release: giveBack,
    };
    const listener: TrackingListener = {
      onEvent: (event) => journal.noteNavigator(event),
      onRecovery(recovery, message) {
        if (recovery === "newMap") {
          journal.recorder?.write({ kind: "reset", time: clock.now() });
          journal.metrics.forgetPosition();
        }
        journal.announce("warning", `${RECOVERIES[recovery]}: ${message}`, { recovery });
      },
    };
    const start = { time: clock.now(), position: hover.position, yaw: hover.yaw };
    this.navigator = new TrackingNavigator(
      { ...config, planner: this.planner },
      firmware,
      start,
      workers,
      listener,
    );
    this.command = hover;
    this.position = hover.position;
  }

  get height(): number {
    return this.position[2];
  }

  get isAtRest(): boolean {
    return !["flying", "stopping"].includes(this.navigator.status.phase);
  }

  /** Inflating a whole view takes many times as long as keeping it up to date, so it comes before setting off. Returns whether it is done. */
  takeFirstView(): boolean {
    this.overload.update(this.parts.clock.now());
    const isIdle = this.overload.fusion.busySince === Infinity;
    return this.fusions >= FIRST_FRAMES || (isIdle && this.frames >= FIRST_FRAMES);
  }

  /** What to send now. The log is in the map's frame, so that it shows the flight among what was seen. */
  update(): Target {
    const { clock, journal } = this.parts;
    const time = clock.now();
    if (time < this.sentAt + SHORTEST_STEP) return this.command;
    this.overload.update(time);
    const { command, reference, planned } = this.navigator.update(time);
    journal.metrics.addSetpoint(time);
    journal.recorder?.write({ kind: "setpoint", ...planned });
    journal.recorder?.write({ kind: "reference", ...reference });
    this.sentAt = time;
    this.position = reference.position;
    return (this.command = command);
  }

  addFrame(frame: SensorFrame): void {
    const { logsDepth, journal } = this.parts;
    if (logsDepth)
      journal.recorder?.writeFrame({ ...frame, pose: this.navigator.frame.poseToMap(frame.pose) });
    this.frames++;
    this.navigator.addFrame(frame);
  }

  addEstimate(state: VehicleState): void {
    const { navigator } = this;
    const { recorder, metrics } = this.parts.journal;
    recorder?.write({ kind: "vehicle", ...navigator.frame.estimateToMap(state) });
    navigator.addEstimate(state);
    // Once the flight is over, the autopilot may be in a mode of its own before a heartbeat says so.
    metrics.addEstimate(
      navigator.frame.pointToMap(state.position),
      this.isAtRest ? undefined : navigator.error,
    );
    metrics.feedForward = navigator.terms;
  }

  absorb(jump: Jump, position: Vec3): void {
    this.navigator.absorb(jump, position);
  }

  /** Sets off for the next waypoint, if there is one. */
  go(): void {
    const { waypoints, journal, clock } = this.parts;
    if (waypoints.current === undefined) return;
    const { name, position: goal } = waypoints.current;
    // The navigator's clock has stood still while it took in the first view.
    if (this.sentAt === -Infinity) this.navigator.update(clock.now());
    this.limitSpeed();
    this.navigator.setGoal(goal);
    journal.recorder?.write({
      kind: "goal",
      time: clock.now(),
      position: this.navigator.frame.pointToMap(goal),
    });
    journal.announce("info", `going to ${describePoint(goal)} (${name})`, { goal, waypoint: name });
  }

  stop(reason: string): void {
    this.navigator.stop(reason);
  }

  /** Moves on to the next goal when one is reached. Returns the navigator's verdict on one that cannot be. */
  progress(): Trouble | undefined {
    const { waypoints, journal, clock, config } = this.parts;
    const { status, error } = this.navigator;
    const isSettled = error !== undefined && error.fromSetpoint < config.vehicle.margin;
    const progress = waypoints.update({ time: clock.now(), status, setpoint: this.position, isSettled });
    if (progress === undefined) return undefined;
    const { kind, reason } = progress;
    const { name: waypoint, position, hold } = progress.waypoint;
    if (kind === "unreachable" || kind === "stalled")
      return { fault: kind, detail: `${waypoint}: ${reason}` };
    if (kind === "holding") {
      journal.announce("info", `staying ${hold} s at ${waypoint}`, { hold, waypoint });
      return undefined;
    }
    if (kind === "reached")
      journal.announce("info", `reached ${describePoint(position)} (${waypoint})`, {
        reached: position,
        waypoint,
      });
    else
      journal.announce("warning", `passed over ${waypoint}: ${reason}`, { passedOver: position, waypoint });
    this.go();
    return undefined;
  }

  private save(saving: Saving, isMade: boolean): void {
    const { camera, config, journal } = this.parts;
    this.planner.replanRate = config.planner.replanRate / (this.overload.calls("fewer replans") ? 2 : 1);
    camera.limitRate(this.overload.calls("fewer pixels") ? SPARING_FRAME_RATE : Infinity);
    this.limitSpeed();
    if (isMade) journal.announce("warning", `overloaded: ${saving}`, { saving });
    else journal.announce("info", `less load: ${RESTORED[saving]} again`);
  }

  private limitSpeed(): void {
    const { config, waypoints } = this.parts;
    const most = this.overload.calls("a lower speed") ? config.vehicle.limits.velocity[0] / 2 : Infinity;
    this.navigator.limitSpeed(Math.min(waypoints.current?.speed ?? Infinity, most));
  }

  /**
   * The planner keeps inside the fences, but in the map's frame. A trajectory that leaves one all the same is never
   * committed: the fault stops the navigator, which then drops the plan. A swerve from an obstacle is let through.
   */
  private screen(job: PlanJob, { trajectory, isBlocked }: PlanResult): void {
    if (!hasFence(this.parts.config) || !trajectory || isBlocked || !job.goal) return;
    const breach = this.findBreach(trajectory);
    if (breach) this.parts.onFault("geofence", breach);
  }

  private findBreach(trajectory: Trajectory): string | undefined {
    for (let time = startTime(trajectory); time < endTime(trajectory) + FENCE_STEP; time += FENCE_STEP) {
      const position = this.navigator.frame.pointToAutopilot(stateAt(trajectory, time).position);
      const fence = findFence(this.parts.config, position);
      if (fence) return `the way leads to ${describePoint(position)}, ${fence}`;
    }
    return undefined;
  }
}
