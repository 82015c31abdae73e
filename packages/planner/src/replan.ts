// Algorithm 1 of the paper, in its symbols:
//   A       the state that the new trajectory starts from     G      the terminal goal, projected into the map
//   JPS₁    the shortest path from A to G                     JPS₂   the previous path, repaired
//   r_a     the inner sphere around A; a path meets it in B′  r_b    the outer sphere; a path last meets it in C
//   Prim_j  the jerk primitive from A to rest in B, near B′   α₀     the turn of B′ above which the paths are weighed
import { totalCost, type Cost } from "@goshawk/cost";
import {
  angleBetween,
  distance,
  nearestOnPath,
  pathAfter,
  pathBefore,
  pathLength,
  radians,
  sphereCrossings,
  subtract,
} from "@goshawk/geometry";
import type { Path, Vec3 } from "@goshawk/geometry";
import { endPosition, type Trajectory } from "@goshawk/primitives";
import { connect } from "./route/connect.ts";
import { limitsOf } from "./safety/margins.ts";
import type { Attempt, Profile, Situation } from "./trajectory/profile.ts";
import { repairPath } from "./route/jps/repair.ts";
import type { Route } from "./route/route.ts";
import type { FlightSettings } from "./settings/settings.ts";
import { firstCrossing } from "./trajectory/sphere-samples.ts";
import type { StageTimer } from "./report/stage-timer.ts";
import { straighten } from "./route/straighten.ts";

export interface Option extends Attempt {
  readonly path: Path;
  readonly velocityPart: Path;
  readonly distancePart: Path;
  readonly cost?: Cost;
}

export interface Choice {
  readonly innerRadius: number;
  readonly outerRadius: number;
  readonly options: readonly Option[];
  /** The option whose path is followed, also if it has no primitive. */
  readonly chosen: Option;
  readonly reversed: boolean;
}

export class Replanner {
  private previousPath?: Path;

  constructor(
    private readonly settings: FlightSettings,
    private readonly profile: Profile,
    private readonly timer: StageTimer,
  ) {}

  forgetPath(): void {
    this.previousPath = undefined;
  }

  /** `route` holds the algorithm's first two steps, G and JPS₁. */
  replan(situation: Situation, route: Route): Choice {
    const jps1 = route.path;
    const { outerRadius, changeAngle, multiFidelity } = this.settings.planner;
    const [a, g] = [jps1[0], jps1[jps1.length - 1]];
    const ra = Math.min(this.profile.innerRadius(situation, jps1), distance(a, g));
    const rb = Math.min(outerRadius, distance(a, g));

    const first = this.getPrimitive(situation, jps1, ra, rb);
    const hasTurned = multiFidelity && this.turnFromPrevious(jps1, ra) > radians(changeAngle);
    const jps2 = hasTurned ? this.repairPrevious(route) : undefined;
    const second = jps2 && this.getPrimitive(situation, jps2, ra, rb);
    const options = second ? [this.getCost(first, route), this.getCost(second, route)] : [first];

    const chosen = options.reduce((best, option) => (costOf(option) < costOf(best) ? option : best));
    const reversed = this.turnFromPrevious(chosen.path, ra) > Math.PI / 2;
    this.previousPath = chosen.path;
    return { innerRadius: ra, outerRadius: rb, options, chosen, reversed };
  }

  /** ∠ B′ A B′ₖ₋₁; zero at first, when there is no previous path. */
  private turnFromPrevious(path: Path, ra: number): number {
    if (this.previousPath === undefined) return 0;
    const [a] = path;
    const previous = [a, ...pathAfter(this.previousPath, nearestOnPath(this.previousPath, a))];
    const [now, before] = [path, previous].map((one) => subtract(firstCrossing(one, a, ra).point, a));
    return angleBetween(now, before);
  }

  private repairPrevious({ path: [a], beyond, exits, space }: Route): Path | undefined {
    const { previousPath } = this;
    if (previousPath === undefined || exits.length === 0) return undefined;
    const via = (exit: Vec3): number => pathLength([...previousPath.slice(-1), exit, ...beyond.slice(1, 2)]);
    return this.timer.measure("search", () => {
      const g = space.nearestOpen(exits.reduce((best, exit) => (via(exit) < via(best) ? exit : best)));
      const path = g && repairPath(space, previousPath, a, g);
      return path && this.profile.isAnyAngle ? straighten(space, path) : path;
    });
  }

  private getPrimitive(situation: Situation, path: Path, ra: number, rb: number): Option {
    const attempt = this.profile.primitive(situation, path, ra);
    return { ...attempt, path, ...splitAtOuterSphere(path, attempt.trajectory, rb) };
  }

  private getCost(option: Option, { beyond, space }: Route): Option {
    const { trajectory, distancePart } = option;
    if (trajectory === undefined) return option;
    return this.timer.measure("cost", () => {
      const [b, next = b, ...rest] = option.velocityPart;
      // A primitive that bends can end on the other side of an obstacle than its path.
      const link = this.profile.isAnyAngle ? connect(space, b, next, true).path : [b, next];
      if (link === undefined) return option;
      const velocityPart = [...link, ...rest];
      const cost = this.profile.cost(
        trajectory,
        velocityPart,
        [...distancePart, ...beyond.slice(1)],
        limitsOf(this.settings),
      );
      return { ...option, velocityPart, cost };
    });
  }
}

function costOf({ cost }: Option): number {
  return cost === undefined ? Infinity : totalCost(cost);
}

/** What is left of the path after B: up to C for Prim_v, and from there to G for Prim_d. */
function splitAtOuterSphere(
  path: Path,
  jerkPart: Trajectory | undefined,
  rb: number,
): Pick<Option, "velocityPart" | "distancePart"> {
  if (jerkPart === undefined) return { velocityPart: [], distancePart: path };
  const b = endPosition(jerkPart);
  const rest = pathAfter(path, nearestOnPath(path, b));
  const c = sphereCrossings(rest, path[0], rb).at(-1) ?? { point: rest[0], segment: 0 };
  return { velocityPart: [b, ...pathBefore(rest, c).slice(1)], distancePart: pathAfter(rest, c) };
}
