import type { Surroundings } from "@goshawk/collision";
import { distance, norm, pathLength, pointAlong, type Path, type Vec3 } from "@goshawk/geometry";
import { endPosition, endTime, type Trajectory } from "@goshawk/primitives";
import { isTooSteep } from "../gaze/field-of-view.ts";
import { findFrontier, isHeldUp, type Frontier } from "../gaze/frontier.ts";
import { bearing, chooseHeading, FARTHEST_GAZE, gazeInTraffic, isFacing, scanAt } from "../gaze/gaze.ts";
import { ViewpointFinder, type Viewpoint } from "../gaze/viewpoint.ts";
import { describeChoice, describeFailure, type Description } from "../report/describe.ts";
import type { Rejection } from "../report/report.ts";
import type { StageTimer } from "../report/stage-timer.ts";
import type { OpenSpace } from "../route/open-space.ts";
import type { Route } from "../route/route.ts";
import { marginsOf } from "../safety/margins.ts";
import type { Safety } from "../safety/safety.ts";
import type { FlightSettings } from "../settings/settings.ts";
import type { Profile, Situation } from "../trajectory/profile.ts";
import { Headway } from "./headway.ts";
import { HoldUps } from "./hold-ups.ts";
import {
  FLYING,
  nextProgress,
  targetOf,
  viewpointOf,
  type Progress,
  type ProgressEvent,
} from "./state-machine.ts";
import { noHeadway, noPath, REACHED, shortOfGoal, type Verdict } from "./verdicts.ts";

export interface Step {
  readonly trajectory?: Trajectory;
  readonly heading?: number;
  readonly verdict?: Verdict;
  readonly description?: Description;
  /** The trajectory leads nowhere but out of a mover's way. */
  readonly isGivingWay?: boolean;
}

interface Parts {
  readonly profile: Profile;
  readonly surroundings: Surroundings;
  readonly space: OpenSpace;
  readonly safety: Safety;
  readonly timer: StageTimer;
}

/** Metres from the destination within which the trajectory is left to finish; and if the vehicle is all but at rest, in m/s. */
const ON_TARGET = 0.02;
const NEAR_ENOUGH = 0.12;
const CREEPING = 0.05;
/** A vehicle that shuffles in a gap is slower than this, and one that circles is faster, m/s. */
const STANDING = 0.25;
/** A flight has arrived within 0.2 m, and the controller needs the rest. */
const AT_GOAL = 0.15;
/** A viewpoint is never exact, and the last of the way there is the slowest, m. */
const AT_VIEWPOINT = 0.3;
/** Seconds at rest for which a dead end must last, since a fresh look can clear a false obstacle. */
const SECOND_LOOK = 1.5;

/** Pursues a goal: it tells the state machine what each replan finds, and does what the state asks. */
export class Pursuit {
  private state: Progress = FLYING;
  private goal?: Vec3;
  private lastGoal?: Vec3;
  private origin?: Vec3;
  private headway: Headway = new Headway();
  private wasHeldByUnknown: boolean = false;
  private holdUps: HoldUps;
  private readonly viewpoints: ViewpointFinder;

  constructor(
    private readonly settings: FlightSettings,
    private readonly parts: Parts,
  ) {
    this.holdUps = new HoldUps(settings);
    this.viewpoints = new ViewpointFinder(settings, parts.surroundings, parts.space);
  }

  step(now: Omit<Situation, "suspects">, goal: Vec3 | undefined): Step {
    const step = this.giveWay(now, this.pursue(now, goal));
    if (step.heading === undefined || this.parts.safety.traffic.regions.length === 0) return step;
    return { ...step, heading: step.heading + scanAt(this.settings.camera, now.time) };
  }

  /** A vehicle that follows no route still gets out of the way of what comes at it. */
  private giveWay(now: Omit<Situation, "suspects">, step: Step): Step {
    if (step.description?.options.length || step.verdict === REACHED) return step;
    const aside = this.parts.profile.stepAside?.({ ...now, suspects: [] });
    if (aside === undefined) return step;
    const { trajectory, threat } = aside;
    const heading = bearing(now.start.position, threat.position);
    if (trajectory === undefined) return { ...step, heading: step.heading ?? heading };
    return { trajectory, heading, isGivingWay: true, description: step.description };
  }

  private pursue(now: Omit<Situation, "suspects">, goal: Vec3 | undefined): Step {
    const { position } = now.start;
    const isAtRest = now.time >= endTime(now.committed);
    const isNew = goal !== undefined && (this.goal === undefined || distance(goal, this.goal) > 0);
    this.origin ??= position;
    this.viewpoints.pass(position);
    this.goal = goal;
    if (goal === undefined) return {};
    if (isNew) {
      // A flight that was only interrupted keeps what it has learned.
      if (distance(goal, this.lastGoal ?? goal) > AT_GOAL) this.holdUps = new HoldUps(this.settings);
      this.holdUps.startAnew();
      [this.headway, this.lastGoal] = [new Headway(), goal];
      this.wasHeldByUnknown = false;
      this.parts.profile.forget();
      this.dispatch({ kind: "newGoal", isAtRest });
    }
    const viewpoint = this.state.phase === "backingOff" ? this.state.viewpoint : undefined;
    if (viewpoint !== undefined && distance(position, viewpoint.position) < AT_VIEWPOINT) {
      const heading = bearing(position, viewpoint.subject);
      if (!isFacing(now.facing, heading)) return { heading };
      if (this.wasHeldByUnknown) this.headway.lookedFrom(now.time, position);
      this.dispatch({ kind: "atViewpoint" });
    }
    // The way to a viewpoint was chosen in the open, and suspects on it would pen the vehicle in.
    const situation = { ...now, suspects: viewpoint?.isWaySeen ? [] : this.holdUps.suspects };
    const route = this.parts.profile.route(situation, targetOf(this.state, goal));
    if (typeof route === "string") {
      const verdict = noPath(this.settings, route, situation.suspects.length > 0);
      return {
        ...this.stopShort(situation, goal, verdict),
        description: describeFailure(`no path: ${route}`),
      };
    }
    const destination = route.beyond.length === 1 ? route.path[route.path.length - 1] : undefined;
    if (destination !== undefined && this.endsAt(situation, destination, targetOf(this.state, goal))) {
      if (!isAtRest) return { heading: this.gazeOnSubject(position) };
      if (viewpointOf(this.state) === undefined && distance(position, goal) <= AT_GOAL)
        return { verdict: REACHED };
      return this.stopShort(situation, goal, shortOfGoal(this.settings, this.parts.surroundings, goal));
    }
    const way = bearing(position, pointAlong(route.path, 1).point);
    this.dispatch({ kind: "route", isFacing: isFacing(situation.facing, way) });
    if (this.state.phase === "looking")
      return { heading: way, verdict: this.giveUpAfter(this.waited(situation, route, goal), false, []) };
    return this.advance({ ...situation, destination }, route, goal);
  }

  private dispatch(event: ProgressEvent): void {
    const before = this.state;
    this.state = nextProgress(before, event);
    if (this.goal && targetOf(this.state, this.goal) !== targetOf(before, this.goal))
      this.parts.profile.forget();
    if (this.state !== before || event.kind === "heldUp") this.holdUps.startAnew();
  }

  private advance(situation: Situation, route: Route, goal: Vec3): Step {
    const { profile, surroundings, timer } = this.parts;
    const choice = profile.follow(situation, route);
    const { path, trajectory, rejected } = choice.chosen;
    const frontier = timer.measure("collision", () =>
      findFrontier(surroundings, path, marginsOf(this.settings).path, FARTHEST_GAZE),
    );
    const ahead =
      (frontier.blocker === undefined || this.state.phase === "nodding"
        ? this.gazeOnSubject(path[0])
        : undefined) ?? chooseHeading(path, frontier);
    const heading = choice.evasion ? gazeInTraffic(this.settings.camera, choice.evasion, ahead) : ahead;
    if (choice.evasion?.threat.isInWay) {
      // Waiting for someone to pass is no stall.
      this.holdUps.startAnew();
      this.headway.excuse(situation.time);
      return { trajectory, heading, description: describeChoice(choice) };
    }
    const isOutOfView =
      this.state.phase === "flying" &&
      isHeldUp(frontier) &&
      isTooSteep(this.settings.camera, path[0], frontier.blocker);
    const waited = this.waited(situation, route, goal);
    if (this.holdUps.isHeldUp(situation, isFacing(situation.facing, heading), isOutOfView, waited)) {
      // Unknown space far ahead may make a vehicle circle, but never makes it stand.
      const cause =
        norm(situation.start.velocity) < STANDING && !isHeldUp(frontier) ? { length: 0 } : frontier;
      const viewpoint = this.state.phase === "flying" ? this.remedy(path, cause) : undefined;
      this.dispatch({ kind: "heldUp", viewpoint });
    }
    const verdict = this.giveUpAfter(waited, isHeldUp(frontier) || this.wasHeldByUnknown, rejected);
    return { trajectory, heading, verdict, description: describeChoice(choice) };
  }

  /** Looking and suspecting take turns. What is too steep to see is most often free, and what the sensor faced in vain is not. */
  private remedy(path: Path, frontier: Frontier): Viewpoint | undefined {
    const { holdUps, settings } = this;
    const { blocker, length } = frontier;
    const isSteep = blocker !== undefined && isTooSteep(settings.camera, path[0], blocker);
    this.wasHeldByUnknown = isHeldUp(frontier);
    const turn = holdUps.note(blocker === undefined || isHeldUp(frontier) ? path[0] : blocker, isSteep) % 3;
    const shouldLook = isSteep ? turn < 2 : turn === (blocker === undefined ? 2 : 0);
    const viewpoint = shouldLook ? this.viewpoints.find(path, frontier, this.origin ?? path[0]) : undefined;
    if (viewpoint !== undefined) return viewpoint;
    const suspect = isSteep ? blocker : pointAlong(path, length + marginsOf(settings).ball).point;
    holdUps.suspect(suspect);
    return shouldLook ? this.viewpoints.retreat(path, suspect) : undefined;
  }

  private gazeOnSubject(position: Vec3): number | undefined {
    const viewpoint = viewpointOf(this.state);
    return viewpoint && bearing(position, viewpoint.subject);
  }

  private waited({ time, start }: Situation, { path, beyond }: Route, goal: Vec3): number {
    return this.headway.secondsWithout(time, start.position, pathLength([...path, ...beyond, goal]));
  }

  private giveUpAfter(
    waited: number,
    isHeldByUnknown: boolean,
    rejected: readonly Rejection[],
  ): Verdict | undefined {
    return waited > this.settings.planner.patience
      ? noHeadway(this.settings, isHeldByUnknown, rejected)
      : undefined;
  }

  /** `destination` is the open point nearest to `target`. */
  private endsAt({ time, start, committed }: Situation, destination: Vec3, target: Vec3): boolean {
    const { surroundings, safety } = this.parts;
    const { voxel } = this.settings.planner;
    const { path } = marginsOf(this.settings);
    const end = endPosition(committed);
    const isSlow = norm(start.velocity) < CREEPING;
    const isCreeping = isSlow && distance(start.position, destination) < NEAR_ENOUGH;
    // Beside an obstacle that point shifts with the map, and may be a voxel out of the corridor's reach. Any place as near will do.
    const least = distance(destination, target);
    const isAsNear =
      (isSlow || least > AT_GOAL + voxel) &&
      distance(end, target) < least + NEAR_ENOUGH + voxel &&
      surroundings.distanceTo("occupied", target, path) < path;
    if (!isAsNear && distance(end, destination) >= (isCreeping ? NEAR_ENOUGH : ON_TARGET)) return false;
    return time >= endTime(committed) || !safety.isBlocked(committed, time);
  }

  private stopShort({ time, start, committed }: Situation, goal: Vec3, verdict: Verdict): Step {
    const heading = this.gazeOnSubject(start.position) ?? bearing(start.position, goal);
    this.dispatch({ kind: "noRoute", time });
    const { state } = this;
    const isSure =
      state.phase === "deadEnd" && time - Math.max(state.since, endTime(committed)) > SECOND_LOOK;
    return { heading, verdict: isSure ? verdict : undefined };
  }
}
