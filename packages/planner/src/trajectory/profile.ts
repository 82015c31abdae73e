import type { Cost } from "@goshawk/cost";
import type { Path, Vec3 } from "@goshawk/geometry";
import type { Limits, State, Trajectory } from "@goshawk/primitives";
import type { Rejection } from "../report/report.ts";

/** What one replan starts from. */
export interface Situation {
  /** When the new trajectory takes over. */
  readonly time: number;
  /** A: the state of the committed trajectory at that time. */
  readonly start: State;
  readonly committed: Trajectory;
  /** A cap on level speed, m/s. */
  readonly speedLimit?: number;
  /** Where the flight ends, if the path leads all the way there. */
  readonly destination?: Vec3;
}

export interface Attempt {
  /** Prim_j: free of collisions, and ending at rest in B. */
  readonly trajectory?: Trajectory;
  readonly rejected: readonly Rejection[];
}

/** The steps of Algorithm 1 in which the profiles differ. */
export interface Profile {
  /** Whether grid paths are pulled taut. */
  readonly isAnyAngle: boolean;
  /** r_a, before it is held to the distance from A to G. */
  innerRadius(situation: Situation, path: Path): number;
  primitive(situation: Situation, path: Path, innerRadius: number): Attempt;
  cost(jerkPart: Trajectory, velocityPart: Path, distancePart: Path, limits: Limits): Cost;
}
