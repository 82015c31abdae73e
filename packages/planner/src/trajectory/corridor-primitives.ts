import type { Surroundings } from "@goshawk/collision";
import { clamp, distance, nearestOnPath, type Path, type Vec3 } from "@goshawk/geometry";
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
import { fieldOfView } from "../gaze/field-of-view.ts";
import { findFrontier } from "../gaze/frontier.ts";
import { corridorGrowthOf, limitsOf, marginsOf, setOffLimitsOf } from "../safety/margins.ts";
import type { Situation } from "./profile.ts";
import type { Rejection } from "../report/report.ts";
import type { Safety } from "../safety/safety.ts";
import type { FlightSettings } from "../settings/settings.ts";
import type { StageTimer } from "../report/stage-timer.ts";
import { speedCaps } from "./speed-caps.ts";
import { stopAtDestination } from "./overshoot.ts";
import { StraightPrimitives } from "./straight-primitives.ts";
import { topSpeed } from "./top-speed.ts";

/** The horizon, as a multiple of the time to stop from top speed, and at least in seconds. */
const HORIZON_STOPS = 1.5;
const SHORTEST_HORIZON = 1.5;
/** A committed trajectory that ends this far from the path, in metres, went round something the other way. */
const ASTRAY = 0.7;
/** From this near to the destination, in metres, a primitive straight to it is tried. */
const FINAL_APPROACH = 0.5;
/** Sinking under unseen space gains the more way the flatter the view is, and loses the height from which to see on. So it is weighed by that slope. */
const SINKING = { weight: 5.5, range: [15, 50] } as const;
/** The longest straight move out of a tight gap, m. */
const SQUEEZE = 1;

/**
 * One corridor QP over a fixed horizon: get as far along the path as early as possible, and still end at rest in
 * seen-free space. Only its start is ever flown, so the vehicle slows only when the free space runs short.
 */
export class CorridorPrimitives {
  private readonly solver: CorridorSolver;
  private readonly builder: CorridorBuilder;
  private readonly gentle: StraightPrimitives;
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
    const verticalWeight = clamp(
      SINKING.weight / Math.tan(fieldOfView(settings.camera).up),
      ...SINKING.range,
    );
    this.solver = new CorridorSolver(limitsOf(settings), corridorGrowthOf(settings), verticalWeight);
    this.builder = new CorridorBuilder(settings, surroundings, safety.traffic, this.dt, speed);
    this.gentle = new StraightPrimitives(setOffLimitsOf(settings), safety, timer);
  }

  /** Adds to `rejected` what it turns down. */
  along(situation: Situation, path: Path, rejected: Rejection[]): Trajectory | undefined {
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
      return this.primitives.to(situation, destination, rejected) ?? trajectory;
    }
    return trajectory;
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
    const unbent = this.solve(situation, path, this.builder.open(committed, path, seen));
    return unbent && this.bend(situation, this.knotsOf(unbent, situation.time), path, rejected);
  }

  /** In a gap that fits the ball but not the corridor's walls, only straight primitives get a resting vehicle out. */
  private squeeze(situation: Situation, path: Path, rejected: Rejection[]): Trajectory | undefined {
    if (situation.time < endTime(situation.committed)) return undefined;
    const largest = Math.min(SQUEEZE, distance(path[0], path[path.length - 1]));
    const radii = [largest / 4, largest] as const;
    const brisk = this.primitives.along(situation, path, radii, rejected);
    if (brisk !== undefined || !this.isWedged(path[0])) return brisk;
    return this.gentle.along(situation, path, radii, rejected);
  }

  /** This near to an obstacle, a brisk start swells the margin faster than it gains room. */
  private isWedged(position: Vec3): boolean {
    const { wall, setOff } = marginsOf(this.settings);
    return setOff > 0 && this.surroundings.distanceTo("occupied", position, wall + setOff) < wall + setOff;
  }

  private bend(situation: Situation, guess: Path, path: Path, rejected: Rejection[]): Trajectory | undefined {
    const steps = this.timer.measure("collision", () => this.builder.around(guess, path));
    const busy = this.builder.amidTraffic(guess, steps);
    // Where movers leave no room, the gate still takes a trajectory that keeps farther from them than the committed one.
    const trajectory = (busy && this.solve(situation, path, busy)) ?? this.solve(situation, path, steps);
    const cause = trajectory === undefined ? "infeasible" : this.safety.objection(trajectory);
    if (cause === undefined) return trajectory;
    rejected.push({ end: trajectory === undefined ? guess[CORRIDOR_STEPS] : endPosition(trajectory), cause });
    return undefined;
  }

  private solve(situation: Situation, path: Path, steps: readonly CorridorStep[]): Trajectory | undefined {
    const { start, time, speedLimit } = situation;
    const caps =
      speedLimit === undefined ? undefined : speedCaps(start, speedLimit, this.dt, limitsOf(this.settings));
    const bounded = stopAtDestination(situation, path, steps).map((step, n) => ({
      ...step,
      speed: caps?.[n],
    }));
    return this.timer.measure("primitive", () => this.solver.solve(start, time, this.dt, bounded));
  }

  private knotsOf(trajectory: Trajectory, from: number): Path {
    return Array.from(
      { length: CORRIDOR_STEPS + 1 },
      (_, knot) => stateAt(trajectory, from + knot * this.dt).position,
    );
  }
}
