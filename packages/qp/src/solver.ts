import { invertCholeskyFactor } from "./cholesky.ts";
import type { Constraints } from "./constraints.ts";
import { Factorisation } from "./factorisation.ts";

export type QpStatus = "optimal" | "infeasible" | "iteration-limit";

export interface ActiveConstraint {
  readonly normal: Float64Array;
  readonly multiplier: number;
}

/** Minimises ½xᵀHx + gᵀx under linear constraints, by Goldfarb and Idnani's dual active-set method. */
export class QpSolver {
  /** The minimiser, after `solve` has returned "optimal". The next `solve` overwrites it. */
  readonly x: Float64Array;

  private readonly maxIterations: number;
  private readonly inverseFactor: Float64Array;
  private readonly factors: Factorisation;
  /** The active normals, followed by the candidate's. */
  private readonly normals: Float64Array[];
  private readonly multipliers: Float64Array;
  private hasHessian = false;

  /** An iteration takes up one violated constraint, and drops at most `variables` others to do so. */
  constructor(variables: number, maxIterations = 50 + 20 * variables) {
    for (const count of [variables, maxIterations]) {
      if (Number.isInteger(count) && count > 0) continue;
      throw new RangeError(
        `The numbers of variables and iterations must be positive integers, not ${count}.`,
      );
    }
    this.maxIterations = maxIterations;
    this.x = new Float64Array(variables);
    this.inverseFactor = new Float64Array(variables * variables);
    this.factors = new Factorisation(variables);
    this.normals = Array.from({ length: variables + 1 }, () => new Float64Array(variables));
    this.multipliers = new Float64Array(variables + 1);
  }

  /** Factors a symmetric positive definite H for all later solves. Reads only its lower triangle. */
  setHessian(rowMajor: Float64Array): void {
    this.hasHessian = false;
    expectLength("Hessian", rowMajor, this.inverseFactor.length);
    invertCholeskyFactor(rowMajor, this.x.length, this.inverseFactor);
    this.hasHessian = true;
  }

  solve(gradient: Float64Array, constraints: Constraints): QpStatus {
    if (!this.hasHessian) throw new Error("Call setHessian before solve.");
    const { x, factors } = this;
    expectLength("gradient", gradient, x.length);
    this.minimiseUnconstrained(gradient);
    factors.size = 0;
    for (let iteration = 0; ; iteration++) {
      const normal = this.normals[factors.size];
      for (let i = 0; i < normal.length; i++) normal[i] = 0;
      const violation = constraints.findViolated(x, normal);
      if (violation <= 0) return "optimal";
      if (Number.isNaN(violation)) throw new RangeError("A constraint's violation is NaN.");
      if (iteration === this.maxIterations) return "iteration-limit";
      if (iteration === 0) factors.reset(this.inverseFactor);
      if (!this.enforce(normal, violation)) return "infeasible";
    }
  }

  /** The proof of the last optimum: Hx + g = Σ multiplier · normal, and no multiplier is negative. */
  activeSet(): ActiveConstraint[] {
    return this.normals
      .slice(0, this.factors.size)
      .map((normal, i) => ({ normal: normal.slice(), multiplier: this.multipliers[i] }));
  }

  private minimiseUnconstrained(gradient: Float64Array): void {
    const { x, inverseFactor } = this;
    const n = x.length;
    for (let row = 0, at = 0; row < n; row++, at += n) {
      if (!Number.isFinite(gradient[row])) throw new RangeError(`Gradient entry ${row} is ${gradient[row]}.`);
      let sum = 0;
      for (let i = 0; i <= row; i++) sum += inverseFactor[at + i] * gradient[i];
      x[row] = 0;
      for (let i = 0; i <= row; i++) x[i] -= sum * inverseFactor[at + i];
    }
  }

  /** Raises the candidate's multiplier until it is met, dropping each constraint whose own falls to zero. */
  private enforce(normal: Float64Array, violation: number): boolean {
    const { x, factors, multipliers } = this;
    const { primal, dual } = factors;
    multipliers[factors.size] = 0;
    for (let left = violation; ;) {
      factors.project(normal);
      const { size, curvature } = factors;
      let step = curvature > 0 ? left / curvature : Infinity;
      let blocking = -1;
      for (let i = 0; i < size; i++) {
        if (!(dual[i] > 0 && multipliers[i] < step * dual[i])) continue;
        step = multipliers[i] / dual[i];
        blocking = i;
      }
      if (step === Infinity) return false;
      for (let i = 0; i < size; i++) multipliers[i] = Math.max(multipliers[i] - step * dual[i], 0);
      multipliers[size] += step;
      if (curvature > 0) for (let i = 0; i < x.length; i++) x[i] += step * primal[i];
      if (blocking < 0) break;
      left = Math.max(left - step * curvature, 0);
      this.drop(blocking);
    }
    factors.add();
    return true;
  }

  private drop(index: number): void {
    const { factors, normals, multipliers } = this;
    const spare = normals[index];
    for (let i = index; i < factors.size; i++) {
      normals[i] = normals[i + 1];
      multipliers[i] = multipliers[i + 1];
    }
    normals[factors.size] = spare;
    factors.drop(index);
  }
}

function expectLength(name: string, values: Float64Array, length: number): void {
  if (values.length !== length)
    throw new RangeError(`The ${name} has ${values.length} entries, not ${length}.`);
}
