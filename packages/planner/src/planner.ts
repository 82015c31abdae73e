import { Surroundings, type Cloud } from "@goshawk/collision";
import type { Vec3 } from "@goshawk/geometry";
import { endTime, stateAt, type Trajectory } from "@goshawk/primitives";
import type { Mover } from "@goshawk/tracker";
import type { VoxelMap } from "@goshawk/voxel-map";
import { fieldOfView, findMountingFault } from "./gaze/field-of-view.ts";
import { Pursuit, type Step } from "./progress/pursuit.ts";
import type { Verdict } from "./progress/verdicts.ts";
import { PaperProfile } from "./replan.ts";
import type { ReplanReport } from "./report/report.ts";
import { StageTimer } from "./report/stage-timer.ts";
import { OpenSpace } from "./route/open-space.ts";
import { Router } from "./route/router.ts";
import { limitsOf } from "./safety/margins.ts";
import { Safety } from "./safety/safety.ts";
import type { FlightSettings } from "./settings/settings.ts";
import { AgileProfile } from "./trajectory/agile-profile.ts";
import { CorridorPrimitives } from "./trajectory/corridor-primitives.ts";
import { Evader } from "./trajectory/evasion.ts";
import { StraightPrimitives } from "./trajectory/straight-primitives.ts";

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

/** Replans a flight again and again. It has no clock and does no I/O; `stopwatch` (ms) only fills in the report. */
export class Planner {
  private readonly timer: StageTimer;
  private readonly surroundings: Surroundings;
  private readonly safety: Safety;
  private readonly pursuit: Pursuit;
  private readonly mountingFault?: string;

  constructor(
    private readonly settings: FlightSettings,
    map: VoxelMap,
    stopwatch: () => number = () => 0,
  ) {
    const timer = (this.timer = new StageTimer(stopwatch));
    const surroundings = (this.surroundings = new Surroundings(map));
    const safety = (this.safety = new Safety(settings, surroundings, timer));
    const space = new OpenSpace(map, settings);
    const straight = new StraightPrimitives(limitsOf(settings), safety, timer);
    const profile =
      settings.planner.profile === "paper"
        ? new PaperProfile(settings, space, straight, timer)
        : new AgileProfile(
            new Router(settings, space),
            new CorridorPrimitives(settings, surroundings, straight, safety, timer),
            new Evader(settings, space, safety.traffic),
            timer,
          );
    this.pursuit = new Pursuit(settings, { profile, surroundings, space, safety, timer });
    this.mountingFault = findMountingFault(settings);
  }

  replan(request: PlanRequest): Plan {
    const { time, committed, clouds } = request;
    const { timer, safety } = this;
    const view = fieldOfView(this.settings.camera);
    timer.start();
    timer.measure("collision", () =>
      this.surroundings.setClouds(this.settings.planner.checkUnfusedClouds ? clouds : []),
    );
    // `paper` does not plan in time, and is given the movers as clouds.
    safety.watch(this.settings.planner.profile === "agile" ? (request.movers ?? []) : [], committed, time);
    const { description, isGivingWay = false, ...step } = this.step(request);
    const isBlocked =
      step.trajectory === undefined && time < endTime(committed) && safety.isBlocked(committed, time);
    const trajectory = isBlocked ? safety.bestStop(committed, time) : step.trajectory;
    return {
      ...step,
      heading: step.heading === undefined || view.isAllRound ? undefined : step.heading - view.bearing,
      trajectory,
      isBlocked: isBlocked || isGivingWay,
      report: description && {
        time,
        start: stateAt(committed, time).position,
        ...description,
        ...timer.read(),
      },
    };
  }

  private step({ time, committed, goal, heading, speedLimit }: PlanRequest): Step {
    if (goal !== undefined && this.mountingFault !== undefined)
      return { verdict: { outcome: "stalled", reason: this.mountingFault } };
    const { bearing, isAllRound } = fieldOfView(this.settings.camera);
    const facing: Vec3 = isAllRound
      ? [0, 0, 0]
      : [Math.cos(heading + bearing), Math.sin(heading + bearing), 0];
    return this.pursuit.step({ time, start: stateAt(committed, time), committed, facing, speedLimit }, goal);
  }
}
