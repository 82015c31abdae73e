import type { Cost } from "@goshawk/cost";
import type { Path, Vec3 } from "@goshawk/geometry";
import type { State, Trajectory } from "@goshawk/primitives";
import type { Rejection } from "../report/report.ts";
import type { DeadEnd, Route } from "../route/route.ts";

/** What one replan starts from. */
export interface Situation {
  /** When the new trajectory takes over. */
  readonly time: number;
  /** A: the state of the committed trajectory at that time. */
  readonly start: State;
  readonly committed: Trajectory;
  /** The level unit vector along which the sensor sees best; zero if it sees all round. */
  readonly facing: Vec3;
  /** Places where the vehicle was held up. Replaced, never changed. */
  readonly suspects: readonly Vec3[];
  /** A cap on level speed, m/s. */
  readonly speedLimit?: number;
  /** Where the flight ends, if the path leads all the way there. */
  readonly destination?: Vec3;
}

export interface Evasion {
  /** To be followed in place of the route, no faster than `speedLimit`. */
  readonly path: Path;
  readonly speedLimit?: number;
  /** The mover that matters most, and whether the route as it is comes near it. */
  readonly threat: { readonly position: Vec3; readonly isInWay: boolean };
}

/** A path, and what was made of it. */
export interface Option {
  readonly path: Path;
  /** Free of collisions, and ending at rest. */
  readonly trajectory?: Trajectory;
  readonly rejected: readonly Rejection[];
  readonly velocityPart: Path;
  readonly distancePart: Path;
  readonly cost?: Cost;
}

export interface Choice {
  readonly innerRadius: number;
  readonly outerRadius: number;
  readonly options: readonly Option[];
  /** The option whose path is followed, also if it has no trajectory. */
  readonly chosen: Option;
  readonly reversed: boolean;
  /** Present if a mover comes near the route. */
  readonly evasion?: Evasion;
}

/** A way of routing and of following the route. */
export interface Profile {
  route(situation: Situation, goal: Vec3): Route | DeadEnd;
  /** Takes the route that was given last. */
  follow(situation: Situation, route: Route): Choice;
  /** Gets a vehicle that has no route to follow out of the way of the movers. Absent if the profile does not plan in time. */
  stepAside?(
    situation: Situation,
  ): { readonly trajectory?: Trajectory; readonly threat: Evasion["threat"] } | undefined;
  /** Call it when the goal changes. */
  forget(): void;
}
