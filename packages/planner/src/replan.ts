// Algorithm 1 of the paper, in its symbols:
//   A       the state that the new trajectory starts from     G      the terminal goal, projected into the map
//   JPS₁    the shortest path from A to G                     JPS₂   the previous path, repaired
//   r_a     the inner sphere around A; a path meets it in B′  r_b    the outer sphere; a path last meets it in C
//   Prim_j  the jerk primitive from A to rest in B, near B′   α₀     the turn of B′ above which the paths are weighed
import { paperCost, totalCost } from "@goshawk/cost";
import {
  angleBetween,
  clamp,
  distance,
  nearestOnPath,
  pathAfter,
  pathBefore,
  radians,
  sphereCrossings,
  subtract,
} from "@goshawk/geometry";
import type { Path, Vec3 } from "@goshawk/geometry";
import { endPosition, type Trajectory } from "@goshawk/primitives";
import type { Rejection } from "./report/report.ts";
import type { StageTimer } from "./report/stage-timer.ts";
import { JpsRouter } from "./route/jps/jps-router.ts";
import { repairPath } from "./route/jps/repair.ts";
import { SearchSpace } from "./route/jps/search-space.ts";
import type { OpenSpace } from "./route/open-space.ts";
import type { DeadEnd, Route } from "./route/route.ts";
import { limitsOf } from "./safety/margins.ts";
import type { FlightSettings } from "./settings/settings.ts";
import type { Choice, Option, Profile, Situation } from "./trajectory/profile.ts";
import { firstCrossing } from "./trajectory/sphere-samples.ts";
import type { StraightPrimitives } from "./trajectory/straight-primitives.ts";

export class PaperProfile implements Profile {
  private readonly space: SearchSpace;
  private readonly router: JpsRouter;
  private previousPath?: Path;

  constructor(
    private readonly settings: FlightSettings,
    open: OpenSpace,
    private readonly primitives: StraightPrimitives,
    private readonly timer: StageTimer,
  ) {
    this.space = new SearchSpace(open, settings.planner.searchBudget);
    this.router = new JpsRouter(open, this.space, timer);
  }

  forget(): void {
    this.previousPath = undefined;
  }

  route({ start, suspects }: Situation, goal: Vec3): Route | DeadEnd {
    return this.router.route(start.position, goal, suspects);
  }

  /** `route` holds the algorithm's first two steps, G and JPS₁. */
  follow(situation: Situation, route: Route): Choice {
    const jps1 = route.path;
    const { innerRadius, outerRadius, changeAngle, multiFidelity } = this.settings.planner;
    const [a, g] = [jps1[0], jps1[jps1.length - 1]];
    const ra = Math.min(clamp(distance(a, jps1[1]), ...innerRadius), distance(a, g));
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

  private repairPrevious({ path: [a], beyond: [q] }: Route): Path | undefined {
    const { previousPath, space } = this;
    return this.timer.measure("search", () => {
      const g = space.nearestOpen(q);
      return previousPath && g && repairPath(space, previousPath, a, g);
    });
  }

  private getPrimitive(situation: Situation, path: Path, ra: number, rb: number): Option {
    const rejected: Rejection[] = [];
    const smallest = Math.min(this.settings.planner.innerRadius[0], ra) / 2;
    const trajectory = this.primitives.along(situation, path, [smallest, ra], rejected);
    return { trajectory, rejected, path, ...splitAtOuterSphere(path, trajectory, rb) };
  }

  private getCost(option: Option, { beyond }: Route): Option {
    const { trajectory, velocityPart, distancePart } = option;
    if (trajectory === undefined) return option;
    const onward = [...distancePart, ...beyond.slice(1)];
    const cost = this.timer.measure("cost", () =>
      paperCost(trajectory, velocityPart, onward, limitsOf(this.settings)),
    );
    return { ...option, cost };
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
