import { angleBetween, distance, pointAlong, subtract, type Path, type Vec3 } from "@goshawk/geometry";
import { endPosition, type Trajectory } from "@goshawk/primitives";
import type { Rejection } from "../report/report.ts";
import type { StageTimer } from "../report/stage-timer.ts";
import type { DeadEnd, Route } from "../route/route.ts";
import type { Candidate, Router } from "../route/router.ts";
import type { CorridorPrimitives } from "./corridor-primitives.ts";
import type { Evader } from "./evasion.ts";
import type { Choice, Evasion, Option, Profile, Situation } from "./profile.ts";

/** The report takes a route's direction over this much of it, m. */
const DIRECTION = 2;

/** The route of least expected time, flown in a corridor. */
export class AgileProfile implements Profile {
  private candidates: readonly Candidate[] = [];
  private direction?: Vec3;

  constructor(
    private readonly router: Router,
    private readonly corridor: CorridorPrimitives,
    private readonly evader: Evader,
    private readonly timer: StageTimer,
  ) {}

  forget(): void {
    this.router.forget();
    this.direction = undefined;
  }

  route(situation: Situation, goal: Vec3): Route | DeadEnd {
    const found = this.timer.measure("search", () => this.router.route(situation, goal));
    if (typeof found === "string") return found;
    this.candidates = found.map(({ path, time }) => ({ path: path.with(0, situation.start.position), time }));
    return { path: this.candidates[0].path, beyond: [goal] };
  }

  follow(situation: Situation, { path }: Route): Choice {
    const rejected: Rejection[] = [];
    const evasion = this.timer.measure("cost", () => this.evader.evade(situation, path));
    const trajectory = this.fly(situation, path, evasion, rejected);
    const [taken, ...others] = this.candidates.map(optionOf);
    const chosen = { ...taken, trajectory, rejected };
    const direction = directionOf(path);
    const reversed = angleBetween(direction, this.direction ?? direction) > Math.PI / 2;
    this.direction = direction;
    const reach = distance(path[0], endPosition(trajectory ?? situation.committed));
    return {
      innerRadius: reach,
      outerRadius: reach,
      options: [chosen, ...others],
      chosen,
      reversed,
      evasion,
    };
  }

  stepAside(
    situation: Situation,
  ): { readonly trajectory?: Trajectory; readonly threat: Evasion["threat"] } | undefined {
    const path = [situation.start.position, endPosition(situation.committed)];
    const evasion = this.timer.measure("cost", () => this.evader.evade(situation, path));
    return (
      evasion && {
        trajectory: evasion.path === path ? undefined : this.fly(situation, path, evasion, []),
        threat: evasion.threat,
      }
    );
  }

  private fly(
    situation: Situation,
    route: Path,
    evasion: Evasion | undefined,
    rejected: Rejection[],
  ): Trajectory | undefined {
    if (evasion === undefined || evasion.path === route)
      return this.corridor.along(situation, route, rejected);
    const { path, speedLimit } = evasion;
    return this.corridor.along({ ...situation, speedLimit, destination: undefined }, path, rejected);
  }
}

function optionOf({ path, time }: Candidate): Option {
  return {
    path,
    rejected: [],
    velocityPart: [],
    distancePart: path,
    cost: { jerk: 0, velocity: 0, distance: time },
  };
}

function directionOf(path: Path): Vec3 {
  return subtract(pointAlong(path, DIRECTION).point, path[0]);
}
