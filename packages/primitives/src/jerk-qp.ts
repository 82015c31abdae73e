import type { Vec3 } from "@goshawk/geometry";
import { QpSolver } from "@goshawk/qp";
import { AxisConstraints } from "./axis-constraints.ts";
import { DISPLACEMENT_FORM, FREEDOMS, JERK_STEPS } from "./jerk-basis.ts";
import type { AxisLimits } from "./limits.ts";
import type { State } from "./trajectory.ts";

/** Past this weight the end position is as good as exact, and more would only spoil the conditioning. */
const MAX_SCALED_WEIGHT = 1e8;

/** The paper's problem (1) at one dt: three QPs, one for each axis, that share a Hessian. */
export class JerkQp {
  /** x, y and z for each step, once `solve` has returned true. */
  readonly jerks = new Float64Array(3 * JERK_STEPS);

  private readonly axes: readonly AxisLimits[];
  private readonly solver = new QpSolver(FREEDOMS);
  private readonly constraints = new AxisConstraints();
  private readonly hessian = new Float64Array(FREEDOMS * FREEDOMS);
  private readonly gradient = new Float64Array(FREEDOMS);

  constructor(axes: readonly AxisLimits[]) {
    this.axes = axes;
    for (let i = 0; i < FREEDOMS; i++) this.hessian[i * FREEDOMS + i] = 1;
  }

  /** Whether the QP with `weight` on the end position is feasible and ends within `tolerance` of `end`. */
  solve(start: State, end: Vec3, dt: number, weight: number, tolerance: number): boolean {
    const { solver, constraints, jerks } = this;
    const dt3 = dt * dt * dt;
    const scaledWeight = Math.min(weight * dt3 * dt3, MAX_SCALED_WEIGHT);
    const reach = DISPLACEMENT_FORM[0];
    this.hessian[0] = 1 + scaledWeight * reach * reach;
    solver.setHessian(this.hessian);
    let squaredMiss = 0;
    for (let axis = 0; axis < 3; axis++) {
      const v = start.velocity[axis];
      const a = start.acceleration[axis];
      const drift = dt * (DISPLACEMENT_FORM[FREEDOMS] * v + DISPLACEMENT_FORM[FREEDOMS + 1] * a * dt);
      const gap = end[axis] - start.position[axis] - drift;
      this.gradient[0] = -scaledWeight * reach * gap;
      constraints.prepare(v, a, this.axes[axis], dt);
      if (solver.solve(this.gradient, constraints) !== "optimal") return false;
      squaredMiss += (reach * solver.x[0] - gap) ** 2;
      if (squaredMiss > tolerance * tolerance) return false;
      for (let k = 0; k < JERK_STEPS; k++) jerks[3 * k + axis] = constraints.jerks[k] / dt3;
    }
    return true;
  }
}
