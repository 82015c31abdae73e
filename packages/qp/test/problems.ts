import { seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { DenseConstraints, QpSolver } from "../src/index.ts";

/** normal · x ≥ bound */
export interface Row {
  normal: number[];
  bound: number;
}

export interface Problem {
  hessian: number[][];
  gradient: number[];
  rows: Row[];
}

export const shapes = fc.record({
  n: fc.oneof(
    { weight: 8, arbitrary: fc.integer({ min: 1, max: 10 }) },
    { weight: 1, arbitrary: fc.constant(40) },
  ),
  rowsPerVariable: fc.integer({ min: 0, max: 8 }),
  seed: fc.noBias(fc.integer()),
});

export function dot(a: ArrayLike<number>, b: ArrayLike<number>) {
  return Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);
}

/** A problem with room around a known point `inside`, and a full or banded Hessian whose condition reaches 10⁵. */
export function randomProblem({ n, rowsPerVariable, seed }) {
  const random = seededRandom(seed);
  const vector = (size = 1) => Array.from({ length: n }, () => size * (2 * random() - 1));
  const band = random() < 0.3 ? 2 : n;
  const factor = Array.from({ length: n }, (_, i) =>
    vector().map((value, k) => (Math.abs(i - k) < band ? value : 0)),
  );
  const ridge = 10 ** (-4 * random());
  const hessian = factor.map((a, i) => factor.map((b, k) => dot(a, b) + (i === k ? ridge : 0)));
  const inside = vector(3);
  const rows = Array.from({ length: n * rowsPerVariable }, () => {
    const normal = vector(10 ** (2 * random() - 1));
    return { normal, bound: dot(normal, inside) - 0.01 - random() };
  });
  return { hessian, gradient: vector(10), rows, inside, random };
}

/** A sum of up to three rows with positive weights, which those rows imply. */
export function impliedRow(rows: Row[], random: () => number): Row {
  const parts = Array.from({ length: 1 + Math.floor(3 * random()) }, () => ({
    row: rows[Math.floor(rows.length * random())],
    weight: 0.1 + random(),
  }));
  const sum = (of: (row: Row) => number) =>
    parts.reduce((total, { row, weight }) => total + weight * of(row), 0);
  return {
    normal: rows[0].normal.map((_, i) => sum((row) => row.normal[i])),
    bound: sum((row) => row.bound),
  };
}

export function opposite({ normal, bound }: Row): Row {
  return { normal: normal.map((value) => -value), bound: -bound };
}

/** Rows of −1, 0 and 1 that all pass through `inside`: repeats, equalities and overfull vertices. */
export function degenerateProblem(shape) {
  const problem = randomProblem(shape);
  const { random, inside } = problem;
  const rows = problem.rows.flatMap(() => {
    const normal = inside.map(() => Math.floor(3 * random()) - 1);
    const row = { normal, bound: dot(normal, inside) };
    return random() < 0.1 ? [row, opposite(row)] : [row];
  });
  return { ...problem, rows };
}

export function solve({ hessian, gradient, rows }: Problem, solver = new QpSolver(gradient.length)) {
  const constraints = new DenseConstraints();
  for (const { normal, bound } of rows) constraints.add(normal, bound);
  solver.setHessian(Float64Array.from(hessian.flat()));
  let queries = 0;
  const status = solver.solve(Float64Array.from(gradient), {
    findViolated(x, normal) {
      queries++;
      return constraints.findViolated(x, normal);
    },
  });
  return { status, x: Array.from(solver.x), active: solver.activeSet(), iterations: queries - 1 };
}
