import { mountPose } from "@goshawk/config";
import { distance, norm, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Firmware, Jump, Origin, Target } from "@goshawk/mavlink";
import {
  needsOrigin,
  placeMission,
  project,
  type Mission,
  type Site,
  type WaypointSequence,
} from "@goshawk/mission";
import type { FlightSettings } from "@goshawk/navigator";
import { Creep, fitToWind, WindGauge } from "@goshawk/tracking";
import { withinFences, type Airspace } from "../mission/airspace.ts";
import { FrameFeed } from "../camera/frame-feed.ts";
import { giveBack } from "../camera/frame-pool.ts";
import { now } from "../clock/clock.ts";
import type { Devices } from "../run/devices.ts";
import { round } from "../command-line/figures.ts";
import type { Journal } from "../record/journal.ts";
import type { Fault, Guide } from "./supervisor.ts";
import type { PlanningThreads } from "../threads/planning-threads.ts";
import type { FlightClock } from "../clock/flight-clock.ts";
import { Guidance } from "./guidance.ts";
import { HoverDetector } from "./hover.ts";
import { findObjections } from "../mission/objections.ts";
import { redirect } from "../mission/redirect.ts";
import { Steering } from "./steering.ts";
import { findBreach, findStaleness, type Trouble } from "./watchdog.ts";

export interface FlightParts extends Devices {
  readonly config: Airspace;
  readonly firmware: Firmware;
  readonly clock: FlightClock;
  readonly threads: PlanningThreads;
  readonly mission: Mission;
  /** Whether that came from the autopilot. */
  readonly isStored: boolean;
  /** As the preflight checks found it. */
  readonly site: Site;
  /** Empty until the mission is placed, at the hand-over. */
  readonly waypoints: WaypointSequence;
  readonly journal: Journal;
  readonly logsDepth: boolean;
}

/** Everything between the devices and the navigator. It acts and reports; the supervisor decides. */
export class SetpointStream {
  readonly steering = new Steering();
  guidance: Guidance | undefined;
  private readonly feed: FrameFeed;
  private readonly hover = new HoverDetector();
  private readonly creep = new Creep();
  private readonly wind = new WindGauge();
  private settings: (Airspace & FlightSettings) | undefined;
  /** The one by which the mission was placed, if it needs one. */
  private origin: Origin | undefined;
  private stateTime = -Infinity;

  constructor(
    private readonly parts: FlightParts,
    private readonly onFault: (fault: Fault, detail: string) => void,
  ) {
    const { clock, camera, config } = parts;
    this.feed = new FrameFeed(clock, mountPose(config), (frame) => this.takeFrame(frame));
    camera.onReading = (reading) => this.feed.add({ ...reading, time: clock.at(reading.time) });
  }

  /** Sends one setpoint. */
  steer(guide: Guide): void {
    const target = this.targetFor(guide);
    if (target === undefined || this.parts.autopilot.sendSetpoint(target)) return;
    this.onFault("internalError", "a setpoint was not finite, and was not sent");
  }

  takeState(guide: Guide): void {
    const { state } = this.parts.clock;
    this.feed.advance();
    // ArduCopter sends position and attitude apart.
    if (state === undefined || state.time === this.stateTime) return;
    this.stateTime = state.time;
    this.hover.add(state);
    this.creep.add(state);
    if (this.parts.autopilot.telemetry.footing === "air") this.wind.add(state);
    if (guide === "trajectory") this.guidance?.addEstimate(state);
  }

  takeJump(jump: Jump): void {
    const { clock, journal } = this.parts;
    journal.log(
      "info",
      `the estimate was reset by ${round(norm(jump.shift))} m and ${round(jump.turn)} rad`,
      { jump },
    );
    this.steering.absorb(jump);
    this.hover.forget();
    this.creep.forget();
    if (clock.state) this.guidance?.absorb(jump, clock.state.position);
  }

  findStaleness(): Trouble | undefined {
    const { autopilot, config, clock, threads } = this.parts;
    const { heartbeat, knownUntil } = autopilot.telemetry;
    const time = now();
    return findStaleness(config, {
      heartbeat: time - (heartbeat?.time ?? -Infinity),
      state: time - knownUntil,
      depth: clock.now() - this.feed.newestTime,
      job: time - threads.busySince,
    });
  }

  findStraying(): Trouble | undefined {
    const failure = this.guidance?.navigator.failure;
    if (failure) return { fault: failure.cause, detail: failure.reason };
    const { state } = this.parts.clock;
    return (
      this.findMovedOrigin() ?? (state && findBreach(this.settings ?? this.parts.config, state.position))
    );
  }

  /** Whether the vehicle hovers within `tolerance` metres of where it is asked to. */
  isSettled(tolerance: number = this.parts.config.vehicle.margin): boolean {
    const { state } = this.parts.clock;
    const { anchor } = this.steering;
    if (state === undefined || !this.hover.isHovering) return false;
    const error = this.guidance
      ? this.guidance.navigator.error?.fromSetpoint
      : anchor && distance(state.position, anchor.position);
    return error !== undefined && error < tolerance;
  }

  /** Once the vehicle has stopped, builds the map around that place. Returns whether planning can begin. */
  prepare(): boolean {
    const start = this.steering.anchor?.position;
    if (start === undefined) return false;
    try {
      this.settings ??= this.setUp(start);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.onFault("cannotStart", error.message);
      return false;
    }
    this.takeGoal(start[2]);
    return this.parts.threads.isReady;
  }

  /** Starts the navigator once the vehicle has settled. Returns whether it has mapped the first view. */
  takeFirstView(): boolean {
    const { settings: config, steering, onFault } = this;
    if (config && steering.anchor && this.guidance === undefined && this.isSettled())
      this.guidance = new Guidance({ ...this.parts, config, onFault }, steering.anchor);
    return this.guidance?.takeFirstView() ?? false;
  }

  /** Sets off, or resumes. */
  go(): void {
    this.steering.anchor = undefined;
    this.guidance?.go();
  }

  /** Returns whether a new goal from ROS was accepted. `height` is for a goal that has none. */
  takeGoal(height: number, airspace: Airspace = this.settings ?? this.parts.config): boolean {
    const { camera, waypoints, journal } = this.parts;
    const { goal } = camera;
    if (goal === undefined) return false;
    camera.goal = undefined;
    const refusal = redirect(waypoints, airspace, goal, height);
    if (refusal) journal.announce("warning", refusal);
    return refusal === undefined;
  }

  /** Only now are the start, the wind and home known: home is set anew at arming. */
  private setUp(start: Vec3): Airspace & FlightSettings {
    const { autopilot, config, mission, site, threads, waypoints } = this.parts;
    const { origin = site.origin, home = site.home } = autopilot.telemetry;
    const route = placeMission(mission, { ...site, origin, home }, start);
    const autopilotFence = config.autopilotFence && home && { ...config.autopilotFence, home };
    const zones = [...(config.zones ?? []), ...route.fence];
    const airspace = { ...this.inTheWind(config), autopilotFence, zones };
    waypoints.load(route);
    const isRedirected = this.takeGoal(start[2], airspace);
    const settings = withinFences(airspace, start, waypoints.remaining);
    const points = [{ name: "the start", position: start }, ...(isRedirected ? [] : route.waypoints)];
    const [objection] = findObjections(settings, points);
    if (objection) throw new InputError(objection);
    this.origin = needsOrigin(mission) ? origin : undefined;
    threads.setUp(settings);
    return settings;
  }

  /** Waypoints and fences keep their local coordinates, which would then mean other places. */
  private findMovedOrigin(): Trouble | undefined {
    const { autopilot, config, firmware } = this.parts;
    const { origin } = autopilot.telemetry;
    const shift = this.origin && origin ? Math.hypot(...project(firmware, this.origin, origin)) : 0;
    if (shift <= config.agent.safety.jumpDistance) return undefined;
    return { fault: "jump", detail: `the autopilot moved its origin by ${round(shift)} m` };
  }

  private inTheWind(config: Airspace): Airspace {
    const fitted = fitToWind(config, this.wind.push);
    const { limits, margin } = fitted.vehicle;
    if (fitted === config) return config;
    const message = `strong wind: at most ${round(limits.velocity[0])} m/s, with a margin of ${round(margin)} m`;
    this.parts.journal.announce("warning", message, { windPush: this.wind.push, limits, margin });
    return fitted;
  }

  private targetFor(guide: Guide): Target | undefined {
    const { firmware, clock } = this.parts;
    const { state } = clock;
    if (guide === "trajectory" && this.guidance) return this.guidance.update();
    if (guide === "none" || state === undefined) return undefined;
    if (guide === "brake")
      return this.creep.counter(this.steering.brake(state, this.hover.isHovering), clock.now());
    // PX4 needs a stream before it will enter OFFBOARD, while any setpoint cancels ArduCopter's take-off.
    if (firmware !== "px4") return undefined;
    return guide === "climb" ? this.steering.climb(state) : this.steering.standby(state);
  }

  private takeFrame(frame: SensorFrame): void {
    if (this.guidance === undefined) giveBack(frame);
    else this.guidance.addFrame(frame);
  }
}
