import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { solveQP } from "quadprog";
import { DenseConstraints, QpSolver } from "../src/index.ts";
import {
  degenerateProblem,
  dot,
  impliedRow,
  opposite,
  randomProblem,
  shapes,
  solve,
  type Problem,
} from "./problems.ts";

/** quadprog counts from 1. */
function quadprog({ hessian, gradient, rows }: Problem): number[] {
  const padded = [...rows, { normal: gradient.map(() => 0), bound: -1 }];
  const { solution, message } = solveQP(
    [[], ...hessian.map((row) => [0, ...row])],
    [0, ...gradient.map((value) => -value)],
    [[], ...gradient.map((_, i) => [0, ...padded.map((row) => row.normal[i])])],
    [0, ...padded.map((row) => row.bound)],
  );
  expect(message).toBe("");
  return solution.slice(1);
}

function gap(a: number[], b: number[]) {
  return Math.hypot(...a.map((value, i) => value - b[i])) / (1 + Math.hypot(...b));
}

test("QP-1: the minimiser is quadprog's, also when implied rows are added", () => {
  checkProperty(
    shapes,
    (shape, reach) => {
      const problem = randomProblem(shape);
      const expected = quadprog(problem);
      const implied = problem.rows.map(() => impliedRow(problem.rows, problem.random));
      for (const rows of [problem.rows, [...implied, ...problem.rows]]) {
        const { status, x, active, iterations } = solve({ ...problem, rows });
        expect(status).toBe("optimal");
        expect(gap(x, expected)).toBeLessThan(1e-7);
        reach("drops a constraint", iterations > active.length);
        reach("ends in a vertex", active.length === shape.n);
        reach("40 variables", shape.n === 40);
      }
    },
    { runs: 200, reach: { "drops a constraint": 0.3, "ends in a vertex": 0.2, "40 variables": 0.02 } },
  );
});

test("QP-2: an optimum meets the KKT conditions, also where constraints are dependent", () => {
  checkProperty(
    fc.tuple(shapes, fc.boolean()),
    ([shape, degenerate], reach) => {
      const { hessian, gradient, rows } = degenerate ? degenerateProblem(shape) : randomProblem(shape);
      const { status, x, active } = solve({ hessian, gradient, rows });
      expect(status).toBe("optimal");
      const slacks = rows.map(({ normal, bound }) => (dot(normal, x) - bound) / (Math.hypot(...normal) || 1));
      expect(Math.min(...slacks)).toBeGreaterThan(-2e-9);
      const tight = rows.filter((_, i) => slacks[i] < 1e-8);
      for (const { normal, multiplier } of active) {
        expect(multiplier).toBeGreaterThanOrEqual(0);
        expect(tight.some((row) => row.normal.every((value, i) => value === normal[i]))).toBe(true);
      }
      const slope = hessian.map((row, i) => dot(row, x) + gradient[i]);
      const push = x.map((_, i) =>
        active.reduce((sum, { normal, multiplier }) => sum + multiplier * normal[i], 0),
      );
      expect(gap(slope, push)).toBeLessThan(1e-7);
      reach("more tight rows than variables", tight.length > shape.n);
    },
    { runs: 300, reach: { "more tight rows than variables": 0.2 } },
  );
});

test("QP-3: a row that contradicts a sum of others is reported, and one that leaves a gap is not", () => {
  checkProperty(
    fc.tuple(shapes, fc.boolean(), fc.constantFrom(1e-6, 1e-3, 1)),
    ([shape, degenerate, margin], reach) => {
      const make = degenerate ? degenerateProblem : randomProblem;
      const problem = make({ ...shape, rowsPerVariable: shape.rowsPerVariable || 1 });
      const { normal, bound } = opposite(impliedRow(problem.rows, problem.random));
      const withBound = (value: number) =>
        solve({ ...problem, rows: [...problem.rows, { normal, bound: value }] });
      expect(withBound(bound + margin).status).toBe("infeasible");
      expect(withBound(dot(normal, problem.inside) - margin).status).toBe("optimal");
      reach("barely infeasible and degenerate", margin === 1e-6 && degenerate);
    },
    { runs: 200, reach: { "barely infeasible and degenerate": 0.07 } },
  );
});

test("QP-4: a Hessian is refused exactly when it has an eigenvalue that is not positive", () => {
  const eigenvalues = fc.array(fc.constantFrom(1e-3, 1, 7, 50, 1e3, -1e-3), { minLength: 1, maxLength: 8 });
  checkProperty(
    fc.tuple(eigenvalues, fc.integer()),
    ([values, seed], reach) => {
      const { inside: mirror } = randomProblem({ n: values.length, rowsPerVariable: 0, seed });
      const basis = mirror.map((a, i) =>
        mirror.map((b, k) => Number(i === k) - (2 * a * b) / dot(mirror, mirror)),
      );
      const scaled = basis.map((row) => row.map((value, i) => value * values[i]));
      const hessian = Float64Array.from(scaled.flatMap((a) => basis.map((b) => dot(a, b))));
      const factor = () => new QpSolver(values.length).setHessian(hessian);
      const definite = values.every((value) => value > 0);
      if (definite) expect(factor).not.toThrow();
      else expect(factor).toThrow("not positive definite");
      reach(definite ? "definite" : "indefinite");
    },
    { reach: { definite: 0.2, indefinite: 0.2 } },
  );
});

test("QP-5: the iteration cap is kept, and no solve affects the next", () => {
  checkProperty(
    fc.tuple(shapes, fc.integer({ min: 1, max: 12 })),
    ([shape, cap], reach) => {
      const solver = new QpSolver(shape.n, cap);
      solve(degenerateProblem({ ...shape, seed: shape.seed + 1 }), solver);
      const problem = randomProblem(shape);
      const fresh = solve(problem);
      const capped = solve(problem, solver);
      if (fresh.iterations <= cap) expect(capped).toEqual(fresh);
      else expect(capped).toMatchObject({ status: "iteration-limit", iterations: cap });
      reach(capped.status);
    },
    { reach: { optimal: 0.2, "iteration-limit": 0.15 } },
  );
});

test("rows may have two bounds, or equal ones", () => {
  const solver = new QpSolver(2);
  solver.setHessian(Float64Array.of(1, 0, 0, 1));
  const constraints = new DenseConstraints().add([1, 1], 1, 1).add([2, 0], -Infinity, 0.5);
  expect(solver.solve(Float64Array.of(-5, -5), constraints)).toBe("optimal");
  expect(gap(Array.from(solver.x), [0.25, 0.75])).toBeLessThan(1e-12);
  expect(solver.solve(Float64Array.of(0, 0), new DenseConstraints().add([1, 0], 2, 1))).toBe("infeasible");
});

test("bad input is refused by name", () => {
  const solver = new QpSolver(2);
  const none = new DenseConstraints();
  const zero = new Float64Array(2);
  expect(() => new QpSolver(1.5)).toThrow("not 1.5");
  expect(() => solver.setHessian(zero)).toThrow("2 entries, not 4");
  expect(() => solver.setHessian(Float64Array.of(1, 1, 1, 1))).toThrow(RangeError);
  expect(() => solver.setHessian(Float64Array.of(1, NaN, NaN, 1))).toThrow(RangeError);
  expect(() => solver.solve(zero, none)).toThrow("setHessian");
  solver.setHessian(Float64Array.of(1, 0, 0, 1));
  expect(() => solver.solve(Float64Array.of(0, NaN), none)).toThrow("entry 1 is NaN");
  expect(() => solver.solve(zero, { findViolated: () => NaN })).toThrow("NaN");
  expect(() => solver.solve(zero, new DenseConstraints().add([1], 0))).toThrow("1 coefficients for 2");
  expect(() => none.add([NaN, 0], 0)).toThrow("not finite");
  expect(() => none.add([1, 0], NaN)).toThrow("bounds NaN");
});
