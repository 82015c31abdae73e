import { JERK_STEPS } from "@goshawk/primitives";
import type { solveQP } from "quadprog";

/** A constant, then a coefficient for each step's jerk. That is also quadprog's layout, which counts from 1. */
type Form = number[];

export interface AxisProblem {
  /** Relative to the target. */
  readonly position: number;
  readonly velocity: number;
  readonly acceleration: number;
  readonly dt: number;
}

/** The forest mission's, the same on each axis and in both directions. */
export const AXIS_LIMITS = { velocity: 5, acceleration: 5, jerk: 8 } as const;
const END_WEIGHT = 1e5;

/** One axis of the paper's jerk QP for quadprog. It ends at rest, and each Bézier control point keeps the speed limit. */
export function quadprogArguments({
  position,
  velocity,
  acceleration,
  dt,
}: AxisProblem): Parameters<typeof solveQP> {
  const bounds: Form[] = [];
  let [p, v, a] = [position, velocity, acceleration].map((value) => term(0, value));
  for (let step = 1; step <= JERK_STEPS; step++) {
    const jerk = term(step, 1);
    p = advanced([p, v, a, jerk], dt);
    v = advanced([v, a, jerk], dt);
    a = advanced([a, jerk], dt);
    bounds.push(...within(jerk, AXIS_LIMITS.jerk));
    if (step === JERK_STEPS) break;
    bounds.push(
      ...within(a, AXIS_LIMITS.acceleration),
      ...within(advanced([v, a], dt / 2), AXIS_LIMITS.velocity),
    );
  }
  const rows = [term(0, 0), v, a, ...bounds];
  return [
    p.map((first, i) => p.map((second, k) => END_WEIGHT * first * second + Number(i === k))),
    p.map((coefficient) => -END_WEIGHT * p[0] * coefficient),
    p.map((_, i) => rows.map((row) => row[i])),
    rows.map((row) => -row[0]),
    2,
  ];
}

function term(index: number, value: number): Form {
  return Array.from({ length: JERK_STEPS + 1 }, (_, i) => (i === index ? value : 0));
}

/** The Taylor series of a quantity and its derivatives after `time`. */
function advanced(derivatives: readonly Form[], time: number): Form {
  return derivatives[0].map((_, i) =>
    derivatives.reduceRight((rest, form, order) => form[i] + (rest * time) / (order + 1), 0),
  );
}

/** limit + form ≥ 0 and limit − form ≥ 0. */
function within(form: Form, limit: number): Form[] {
  return [1, -1].map((sign) => form.map((value, i) => sign * value + (i === 0 ? limit : 0)));
}
