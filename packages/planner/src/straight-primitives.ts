import type { Vec3 } from "@goshawk/geometry";
import { hover, JerkPrimitiveSolver, type Limits, type Trajectory } from "@goshawk/primitives";
import type { Situation } from "./profile.ts";
import type { Rejection } from "./report.ts";
import type { Safety } from "./safety.ts";
import type { StageTimer } from "./stage-timer.ts";

/** The paper's jerk primitive from A to a point, if it is safe. */
export class StraightPrimitives {
  private readonly solver: JerkPrimitiveSolver;

  constructor(
    limits: Limits,
    private readonly safety: Safety,
    private readonly timer: StageTimer,
  ) {
    this.solver = new JerkPrimitiveSolver(limits);
  }

  /** Adds to `rejected` if there is none. */
  to({ start, time }: Situation, end: Vec3, rejected: Rejection[]): Trajectory | undefined {
    // Most points fail by themselves, which is far quicker to find out than solving for them.
    let cause = this.safety.objection(hover(end, time));
    if (cause === undefined) {
      const result = this.timer.measure("primitive", () => this.solver.solve(start, end, time));
      cause = result.status === "found" ? this.safety.objection(result.trajectory) : "infeasible";
      if (result.status === "found" && cause === undefined) return result.trajectory;
    }
    rejected.push({ end, cause: cause ?? "infeasible" });
    return undefined;
  }
}
