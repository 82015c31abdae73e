import { Surroundings, type Cloud } from "@goshawk/collision";
import { distance, norm, pathLength, pointAlong, radians, type Path, type Vec3 } from "@goshawk/geometry";
import { endPosition, endTime, stateAt, type Trajectory } from "@goshawk/primitives";
import type { Mover } from "@goshawk/tracker";
import type { VoxelMap } from "@goshawk/voxel-map";
import { AgileProfile } from "./trajectory/agile-profile.ts";
import { describeChoice, describeFailure, type Description } from "./report/describe.ts";
import { fieldOfView, findMountingFault } from "./gaze/field-of-view.ts";
import { findFrontier, isHeldUp } from "./gaze/frontier.ts";
import { bearing, chooseHeading, FARTHEST_GAZE, isFacing } from "./gaze/gaze.ts";
import { Headway } from "./progress/headway.ts";
import { Lookout } from "./gaze/viewpoint.ts";
import { limitsOf, marginsOf } from "./safety/margins.ts";
import { PaperProfile } from "./trajectory/paper-profile.ts";
import type { Situation } from "./trajectory/profile.ts";
import { Replanner } from "./replan.ts";
import type { Rejection, ReplanReport } from "./report/report.ts";
import type { DeadEnd, Route } from "./route/route.ts";
import { Router } from "./route/router.ts";
import { Safety } from "./safety/safety.ts";
import type { FlightSettings } from "./settings/settings.ts";
import { StageTimer } from "./report/stage-timer.ts";
import { StraightPrimitives } from "./trajectory/straight-primitives.ts";
import { Trail } from "./route/jps/trail.ts";
import { goalInObstacle, noHeadway, noPath, REACHED, type Verdict } from "./progress/verdicts.ts";

export interface PlanRequest {
  /** When a new trajectory would take over; far enough ahead for this replan to finish. */
  readonly time: number;
  readonly committed: Trajectory;
  /** Without one, the committed trajectory is only checked against the new data. */
  readonly goal?: Vec3;
  /** Where the camera pointed, counter-clockwise from +x, in the last frame that was fused. */
  readonly heading: number;
  /** The frames since that one. */
  readonly clouds: readonly Cloud[];
  /** What moves, as of the newest frame. Its returns are in neither the map nor those frames. */
  readonly movers?: readonly Mover[];
  /** A cap on level speed below the vehicle's limits, m/s. A faster vehicle brakes down to it. */
  readonly speedLimit?: number;
}

export interface Plan {
  /** Takes over at the request's time. Without one, the committed trajectory stays. */
  readonly trajectory?: Trajectory;
  /** New data blocks the committed trajectory and no way on was found, so this plan is the best stop there is. */
  readonly isBlocked: boolean;
  /** Where the camera should point. */
  readonly heading?: number;
  /** The flight is over once the committed trajectory has come to rest. */
  readonly verdict?: Verdict;
  /** Absent if there was nothing to replan. */
  readonly report?: ReplanReport;
}

type Step = Omit<Plan, "isBlocked" | "report"> & { readonly description?: Description };

/** Metres from the destination within which the trajectory is left to finish; and if the vehicle is all but at rest. */
const ON_TARGET = 0.02;
const NEAR_ENOUGH = 0.12;
const AT_GOAL = 0.15;
const CREEPING = 0.05;
/** Seconds at rest for which a dead end must last, since a fresh look can clear a false obstacle. */
const SECOND_LOOK = 1.5;
const FACING = radians(20);

/** Replans a flight again and again. It has no clock and does no I/O; `stopwatch` (ms) only fills in the report. */
export class Planner {
  private readonly timer: StageTimer;
  private readonly surroundings: Surroundings;
  private readonly safety: Safety;
  private readonly router: Router;
  private readonly replanner: Replanner;
  private readonly lookout: Lookout;
  private readonly trail: Trail;
  private readonly mountingFault?: string;
  private headway: Headway = new Headway();
  private goal?: Vec3;
  private target?: Vec3;
  private hopelessSince?: number;
  /** From rest the vehicle first turns to see where it will go: the start bubble was never seen at all. */
  private mustFace: boolean = false;

  constructor(
    private readonly settings: FlightSettings,
    map: VoxelMap,
    stopwatch: () => number = () => 0,
  ) {
    const timer = (this.timer = new StageTimer(stopwatch));
    const surroundings = (this.surroundings = new Surroundings(map));
    this.safety = new Safety(settings, surroundings, timer);
    const primitives = new StraightPrimitives(limitsOf(settings), this.safety, timer);
    const profile =
      settings.planner.profile === "paper"
        ? new PaperProfile(settings, primitives)
        : new AgileProfile(settings, surroundings, primitives, this.safety, timer);
    this.router = new Router(settings, map, timer, profile.isAnyAngle);
    this.replanner = new Replanner(settings, profile, timer);
    this.lookout = new Lookout(settings, surroundings);
    this.trail = new Trail(map.voxel);
    this.mountingFault = findMountingFault(settings);
  }

  replan({ time, committed, goal, heading, clouds, speedLimit }: PlanRequest): Plan {
    const { timer, safety } = this;
    const view = fieldOfView(this.settings.camera);
    timer.start();
    timer.measure("collision", () =>
      this.surroundings.setClouds(this.settings.planner.checkUnfusedClouds ? clouds : []),
    );
    const start = stateAt(committed, time);
    this.trail.extendTo(start.position);
    this.follow(goal);
    const { description, ...step }: Step =
      goal === undefined
        ? {}
        : this.step({ time, start, committed, speedLimit }, goal, heading + view.bearing);
    const isBlocked =
      step.trajectory === undefined && time < endTime(committed) && safety.isBlocked(committed, time);
    const trajectory = isBlocked ? safety.bestStop(committed, time) : step.trajectory;
    return {
      ...step,
      heading: step.heading === undefined || view.isAllRound ? undefined : step.heading - view.bearing,
      trajectory,
      isBlocked,
      report: description && { time, start: start.position, ...description, ...timer.read() },
    };
  }

  private follow(goal: Vec3 | undefined): void {
    if (goal !== undefined && this.goal !== undefined && distance(goal, this.goal) === 0) return;
    this.goal = goal;
    this.hopelessSince = undefined;
    this.headway = new Headway();
    this.lookout.reset();
  }

  private step(situation: Situation, goal: Vec3, heading: number): Step {
    if (this.mountingFault !== undefined)
      return { verdict: { outcome: "stalled", reason: this.mountingFault } };
    const target = this.lookout.vantage ?? goal;
    if (this.target === undefined || distance(target, this.target) > 0) {
      this.router.forgetGuide();
      this.replanner.forgetPath();
      this.target = target;
      this.mustFace ||=
        situation.time >= endTime(situation.committed) && !fieldOfView(this.settings.camera).isAllRound;
    }
    const route = this.router.route(situation.start.position, target, this.lookout.amendments);
    if (typeof route === "string") return this.deadEnd(situation, route);
    const destination = route.beyond.length === 1 ? route.path[route.path.length - 1] : undefined;
    if (destination !== undefined && this.endsAt(situation, destination)) return this.arrive(situation, goal);
    this.hopelessSince = undefined;
    const way = bearing(route.path[0], pointAlong(route.path, 1).point);
    if (this.mustFace && !isFacing(heading, way, FACING))
      return { heading: way, verdict: this.watch(situation, route, false, []) };
    this.mustFace = false;
    return this.advance({ ...situation, destination }, route);
  }

  private advance(situation: Situation, route: Route): Step {
    const choice = this.replanner.replan(situation, route);
    const { path, trajectory, rejected } = choice.chosen;
    const frontier = this.timer.measure("collision", () =>
      findFrontier(this.surroundings, path, marginsOf(this.settings).path, FARTHEST_GAZE),
    );
    this.lookout.watch(situation, path, frontier, route.space);
    const verdict = this.watch(situation, route, isHeldUp(frontier), rejected);
    return {
      trajectory,
      heading: chooseHeading(path, frontier),
      verdict,
      description: describeChoice(choice),
    };
  }

  private watch(
    { time, start }: Situation,
    { path, beyond }: Route,
    isHeldByUnknown: boolean,
    rejected: readonly Rejection[],
  ): Verdict | undefined {
    const onward: Path = [...path, ...beyond, this.goal ?? start.position];
    const waited = this.headway.secondsWithout(time, start.position, pathLength(onward));
    return waited > this.settings.planner.patience
      ? noHeadway(this.settings, isHeldByUnknown, rejected)
      : undefined;
  }

  private endsAt({ time, start, committed }: Situation, destination: Vec3): boolean {
    const miss = distance(endPosition(committed), destination);
    const isCreeping = norm(start.velocity) < CREEPING && distance(start.position, destination) < NEAR_ENOUGH;
    return (
      miss < (isCreeping ? NEAR_ENOUGH : ON_TARGET) &&
      (time >= endTime(committed) || !this.safety.isBlocked(committed, time))
    );
  }

  private arrive(situation: Situation, goal: Vec3): Step {
    if (situation.time < endTime(situation.committed)) return {};
    if (this.lookout.vantage !== undefined) return this.leaveVantage();
    if (distance(situation.start.position, goal) <= AT_GOAL) return { verdict: REACHED };
    return {
      heading: bearing(situation.start.position, goal),
      verdict: this.afterSecondLook(situation, goalInObstacle(this.settings)),
    };
  }

  private deadEnd(situation: Situation, cause: DeadEnd): Step {
    if (cause === "start enclosed") this.lookout.reopen(this.trail.points);
    if (this.lookout.vantage !== undefined) return this.leaveVantage();
    const verdict = this.afterSecondLook(
      situation,
      noPath(this.settings, cause, this.lookout.amendments.shunned.length > 0),
    );
    return {
      heading: bearing(situation.start.position, this.goal ?? situation.start.position),
      verdict,
      description: describeFailure(`no path: ${cause}`),
    };
  }

  private leaveVantage(): Step {
    this.lookout.resume();
    return {};
  }

  private afterSecondLook({ time, committed }: Situation, verdict: Verdict): Verdict | undefined {
    this.hopelessSince ??= time;
    return time - Math.max(this.hopelessSince, endTime(committed)) > SECOND_LOOK ? verdict : undefined;
  }
}
