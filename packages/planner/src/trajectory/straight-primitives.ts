import type { Path, Vec3 } from "@goshawk/geometry";
import { hover, JerkPrimitiveSolver, type Limits, type Trajectory } from "@goshawk/primitives";
import type { Situation } from "./profile.ts";
import type { Rejection } from "../report/report.ts";
import type { Safety } from "../safety/safety.ts";
import { samplePoints } from "./sphere-samples.ts";
import type { StageTimer } from "../report/stage-timer.ts";

/** A solver for a lower cap is kept down to this share of the present one. */
const CAP_SHARE = 0.8;

/** The paper's jerk primitive from A to a point, if it is safe. */
export class StraightPrimitives {
  private solver: JerkPrimitiveSolver;
  private speedLimit?: number;

  constructor(
    private readonly limits: Limits,
    private readonly safety: Safety,
    private readonly timer: StageTimer,
  ) {
    this.solver = new JerkPrimitiveSolver(limits);
  }

  /** To the first point of 𝒦 that gives one. Where none does, smaller spheres are tried; the paper would wait there for ever. */
  along(
    situation: Situation,
    path: Path,
    [smallest, largest]: readonly [number, number],
    rejected: Rejection[],
  ): Trajectory | undefined {
    for (let radius = largest; radius >= smallest && radius > 0; radius /= 2) {
      for (const end of samplePoints(path, radius)) {
        const trajectory = this.to(situation, end, rejected);
        if (trajectory !== undefined) return trajectory;
      }
    }
    return undefined;
  }

  /** Adds to `rejected` if there is none. */
  to({ start, time, speedLimit }: Situation, end: Vec3, rejected: Rejection[]): Trajectory | undefined {
    // Most points fail by themselves, which is far quicker to find out than solving for them.
    let cause = this.safety.objection(hover(end, time));
    if (cause === undefined || cause === "mover") {
      const result = this.timer.measure("primitive", () =>
        this.solverFor(speedLimit).solve(start, end, time),
      );
      cause = result.status === "found" ? this.safety.objection(result.trajectory) : "infeasible";
      if (result.status === "found" && cause === undefined) return result.trajectory;
    }
    rejected.push({ end, cause: cause ?? "infeasible" });
    return undefined;
  }

  /** These primitives have limits on each axis, so a cap on level speed is shared between x and y. */
  private solverFor(speedLimit: number | undefined): JerkPrimitiveSolver {
    // A cap that follows the wind changes with every replan, and a solver takes long to make.
    const { speedLimit: last = Infinity } = this;
    if (last <= (speedLimit ?? Infinity) && last >= CAP_SHARE * (speedLimit ?? Infinity)) return this.solver;
    const [x, y, z] = this.limits.velocity;
    const cap = (speedLimit ?? Infinity) / Math.SQRT2;
    this.speedLimit = speedLimit;
    return (this.solver = new JerkPrimitiveSolver({
      ...this.limits,
      velocity: [Math.min(x, cap), Math.min(y, cap), z],
    }));
  }
}
