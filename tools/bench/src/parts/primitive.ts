import type { Vec3 } from "@goshawk/geometry";
import { JERK_STEPS, JerkPrimitiveSolver, stateAt, type State } from "@goshawk/primitives";
import { seededRandom } from "@goshawk/testing";
import { solveQP } from "quadprog";
import type { Findings } from "../findings.ts";
import { AXIS_LIMITS, quadprogArguments } from "../jerk-problem.ts";
import { leastOf, millisecondsOf } from "../measure.ts";

const PROBLEMS = 200;
const REPEATS = 30;
/** m/s³. */
const TOLERANCE = 1e-3;

interface Problem {
  readonly start: State;
  readonly end: Vec3;
  readonly dt: number;
}

export function benchPrimitive(): Findings {
  const { velocity, acceleration, jerk } = AXIS_LIMITS;
  const solver = new JerkPrimitiveSolver({
    velocity: [velocity, velocity, velocity],
    acceleration: [acceleration, acceleration, acceleration],
    jerk: [jerk, jerk, jerk],
    descentAcceleration: acceleration,
  });
  const problems = problemsFor(solver);
  const solveAll = (): void => problems.forEach(({ start, end, dt }) => solver.solveAt(start, end, 0, dt));
  const oursMs = leastOf(REPEATS, () => millisecondsOf(solveAll)) / PROBLEMS;
  const quadprogMs = leastOf(REPEATS, () => timeQuadprog(problems)) / PROBLEMS;
  const difference = Math.max(...problems.map((problem) => jerkDifference(solver, problem)));
  const text = `The jerks of ${PROBLEMS} primitives are within ${difference.toExponential(1)} m/s³ of quadprog's.`;
  return {
    raw: { oursMs, quadprogMs, difference },
    ours: { primitive: oursMs },
    theirs: { primitive: quadprogMs },
    checks: [{ passed: difference < TOLERANCE, text }],
  };
}

/** Moving starts and targets up to 4 m off on each level axis, each at the dt that the planner would settle on. */
function problemsFor(solver: JerkPrimitiveSolver): Problem[] {
  const random = seededRandom(1);
  const vector = (level: number, vertical: number): Vec3 => [
    level * (2 * random() - 1),
    level * (2 * random() - 1),
    vertical * (2 * random() - 1),
  ];
  const problems: Problem[] = [];
  while (problems.length < PROBLEMS) {
    const start: State = { position: [0, 0, 0], velocity: vector(4, 0.5), acceleration: vector(2, 0.5) };
    const end = vector(4, 0.75);
    const result = solver.solve(start, end, 0);
    if (result.status === "found") problems.push({ start, end, dt: result.dt });
  }
  return problems;
}

function axesOf({ start, end, dt }: Problem): Parameters<typeof solveQP>[] {
  return end.map((target, axis) =>
    quadprogArguments({
      position: start.position[axis] - target,
      velocity: start.velocity[axis],
      acceleration: start.acceleration[axis],
      dt,
    }),
  );
}

/** quadprog overwrites its arguments, so they are made anew, off the clock. */
function timeQuadprog(problems: readonly Problem[]): number {
  const calls = problems.flatMap(axesOf);
  return millisecondsOf(() => calls.forEach((call) => solveQP(...call)));
}

function jerkDifference(solver: JerkPrimitiveSolver, problem: Problem): number {
  const { start, end, dt } = problem;
  const trajectory = solver.solveAt(start, end, 0, dt);
  if (trajectory === undefined) return Infinity;
  const differences = axesOf(problem).flatMap((call, axis) => {
    const { solution } = solveQP(...call);
    return Array.from({ length: JERK_STEPS }, (_, step) =>
      Math.abs(stateAt(trajectory, (step + 0.5) * dt).jerk[axis] - solution[step + 1]),
    );
  });
  return Math.max(...differences);
}
