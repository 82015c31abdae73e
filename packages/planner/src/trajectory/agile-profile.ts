import type { Surroundings } from "@goshawk/collision";
import { timeCost } from "@goshawk/cost";
import { clamp, distance, nearestOnPath, type Path } from "@goshawk/geometry";
import {
  CORRIDOR_STEPS,
  CorridorSolver,
  endPosition,
  endTime,
  stateAt,
  type CorridorStep,
  type Trajectory,
} from "@goshawk/primitives";
import { CorridorBuilder } from "./corridor-builder.ts";
import { findFrontier } from "../gaze/frontier.ts";
import { corridorGrowthOf, limitsOf, marginsOf } from "../safety/margins.ts";
import type { Attempt, Profile, Situation } from "./profile.ts";
import type { Rejection } from "../report/report.ts";
import type { Safety } from "../safety/safety.ts";
import type { FlightSettings } from "../settings/settings.ts";
import type { StageTimer } from "../report/stage-timer.ts";
import { speedCaps } from "./speed-caps.ts";
import type { StraightPrimitives } from "./straight-primitives.ts";

/** The horizon, as a multiple of the time to stop from top speed, and at least in seconds. */
const HORIZON_STOPS = 1.5;
const SHORTEST_HORIZON = 1.5;
/** A committed trajectory that ends this far from the path, in metres, went round something the other way. */
const ASTRAY = 0.7;
/** From this near to the destination, in metres, a primitive straight to it is tried. */
const FINAL_APPROACH = 0.5;
/** Metres. */
const SQUEEZE = 1;
const SMALLEST_SPHERE = 2;

/**
 * One corridor QP over a fixed horizon: get as far along the path as early as possible, and still end at rest in
 * seen-free space. Only its start is ever flown, so the vehicle slows only when the free space runs short.
 */
export class AgileProfile implements Profile {
  readonly isAnyAngle: boolean = true;
  readonly cost: Profile["cost"] = timeCost;
  private readonly solver: CorridorSolver;
  private readonly builder: CorridorBuilder;
  private readonly dt: number;

  constructor(
    private readonly settings: FlightSettings,
    private readonly surroundings: Surroundings,
    private readonly primitives: StraightPrimitives,
    private readonly safety: Safety,
    private readonly timer: StageTimer,
  ) {
    const { speed, stoppingTime } = topSpeed(settings);
    this.dt = Math.max(HORIZON_STOPS * stoppingTime, SHORTEST_HORIZON) / CORRIDOR_STEPS;
    this.solver = new CorridorSolver(limitsOf(settings), corridorGrowthOf(settings));
    this.builder = new CorridorBuilder(settings, surroundings, this.dt, speed);
  }

  innerRadius({ start, committed }: Situation): number {
    const { outerRadius } = this.settings.planner;
    return clamp(
      distance(start.position, endPosition(committed)),
      Math.min(SMALLEST_SPHERE, outerRadius),
      outerRadius,
    );
  }

  primitive(situation: Situation, path: Path): Attempt {
    const rejected: Rejection[] = [];
    const committed = this.knotsOf(situation.committed, situation.time);
    const stop = committed[CORRIDOR_STEPS];
    const refine = (): Trajectory | undefined => this.bend(situation, committed, path, rejected);
    const restart = (): Trajectory | undefined => this.restart(situation, committed, path, rejected);
    const isAstray = distance(nearestOnPath(path, stop).point, stop) > ASTRAY;
    const bent = isAstray ? (restart() ?? refine()) : (refine() ?? restart());
    const trajectory = bent ?? this.squeeze(situation, path, rejected);
    const { destination } = situation;
    if (
      destination !== undefined &&
      distance(endPosition(trajectory ?? situation.committed), destination) < FINAL_APPROACH
    ) {
      return { trajectory: this.primitives.to(situation, destination, rejected) ?? trajectory, rejected };
    }
    return { trajectory, rejected };
  }

  /** Starts from a trajectory that follows the path and ignores obstacles, to get out of the old one's rut. */
  private restart(
    situation: Situation,
    committed: Path,
    path: Path,
    rejected: Rejection[],
  ): Trajectory | undefined {
    const { ball } = marginsOf(this.settings);
    const seen = this.timer.measure(
      "collision",
      () => findFrontier(this.surroundings, path, ball, this.settings.camera.range).length,
    );
    const unbent = this.solve(situation, this.builder.open(committed, path, seen));
    return unbent && this.bend(situation, this.knotsOf(unbent, situation.time), path, rejected);
  }

  /** In a gap that fits the ball but not the corridor's walls, only straight primitives get a resting vehicle out. */
  private squeeze(situation: Situation, path: Path, rejected: Rejection[]): Trajectory | undefined {
    if (situation.time < endTime(situation.committed)) return undefined;
    const largest = Math.min(SQUEEZE, distance(path[0], path[path.length - 1]));
    return this.primitives.along(situation, path, [largest / 4, largest], rejected);
  }

  private bend(situation: Situation, guess: Path, path: Path, rejected: Rejection[]): Trajectory | undefined {
    const steps = this.timer.measure("collision", () => this.builder.around(guess, path));
    const trajectory = this.solve(situation, steps);
    const cause = trajectory === undefined ? "infeasible" : this.safety.objection(trajectory);
    if (cause === undefined) return trajectory;
    rejected.push({ end: trajectory === undefined ? guess[CORRIDOR_STEPS] : endPosition(trajectory), cause });
    return undefined;
  }

  private solve(
    { start, time, speedLimit }: Situation,
    steps: readonly CorridorStep[],
  ): Trajectory | undefined {
    const caps =
      speedLimit === undefined ? undefined : speedCaps(start, speedLimit, this.dt, limitsOf(this.settings));
    const capped = caps === undefined ? steps : steps.map((step, n) => ({ ...step, speed: caps[n] }));
    return this.timer.measure("primitive", () => this.solver.solve(start, time, this.dt, capped));
  }

  private knotsOf(trajectory: Trajectory, from: number): Path {
    return Array.from(
      { length: CORRIDOR_STEPS + 1 },
      (_, knot) => stateAt(trajectory, from + knot * this.dt).position,
    );
  }
}

/** The fastest that a level axis may go and still stop within sight, and how long that stop takes. */
function topSpeed({ vehicle, camera, planner }: FlightSettings): {
  readonly speed: number;
  readonly stoppingTime: number;
} {
  const sight = Math.min(camera.range, Math.max(planner.mapSize[0], planner.mapSize[1]) / 2);
  const axes = [0, 1].map((axis) => {
    const acceleration = vehicle.limits.acceleration[axis];
    const ramp = acceleration / vehicle.limits.jerk[axis];
    const timeToStop = (speed: number): number =>
      speed > acceleration * ramp
        ? speed / acceleration + ramp
        : 2 * Math.sqrt((speed * ramp) / acceleration);
    let speed = vehicle.limits.velocity[axis];
    while ((speed * timeToStop(speed)) / 2 > sight) speed *= 0.98;
    return { speed, stoppingTime: timeToStop(speed) };
  });
  return {
    speed: Math.max(axes[0].speed, axes[1].speed),
    stoppingTime: Math.max(axes[0].stoppingTime, axes[1].stoppingTime),
  };
}
