import { distance } from "@goshawk/geometry";
import { solveQP } from "quadprog";
import {
  endPosition,
  endTime,
  startTime,
  stateAt,
  type Limits,
  type State,
  type Trajectory,
} from "../src/index.ts";
import { AXES, backwardLimit, knotTimes } from "./situations.ts";

/** The largest share of any limit used at `samples` + 1 evenly spread times in each segment. */
export function sampledLoad(trajectory: Trajectory, limits: Limits, samples = 20) {
  const times = knotTimes(trajectory);
  let load = 0;
  for (let i = 1; i < times.length; i++) {
    for (let k = 0; k <= samples; k++) {
      const state = stateAt(trajectory, times[i - 1] + ((times[i] - times[i - 1]) * k) / samples);
      for (const axis of AXES) {
        load = Math.max(
          load,
          Math.abs(state.velocity[axis]) / limits.velocity[axis],
          state.acceleration[axis] / limits.acceleration[axis],
          -state.acceleration[axis] / backwardLimit(limits, axis),
          Math.abs(state.jerk[axis]) / limits.jerk[axis],
        );
      }
    }
  }
  return load;
}

export function stateGap(a: State, b: State) {
  return Math.max(
    distance(a.position, b.position),
    distance(a.velocity, b.velocity),
    distance(a.acceleration, b.acceleration),
  );
}

/** Starts at `start`, has no jump, keeps the limits, and ends exactly at rest. */
export function expectFlyable(trajectory: Trajectory, start: State, time: number, limits: Limits) {
  expect(startTime(trajectory)).toBe(time);
  expect(stateGap(stateAt(trajectory, time - 1), start)).toBeLessThan(1e-12);
  const jumps = knotTimes(trajectory).map((t) =>
    stateGap(stateAt(trajectory, t - 1e-9), stateAt(trajectory, t)),
  );
  expect(Math.max(...jumps)).toBeLessThan(1e-6);
  expect(sampledLoad(trajectory, limits)).toBeLessThanOrEqual(1 + 1e-6);
  const rest = {
    position: endPosition(trajectory),
    velocity: [0, 0, 0],
    acceleration: [0, 0, 0],
    jerk: [0, 0, 0],
  };
  expect(stateAt(trajectory, endTime(trajectory))).toEqual(rest);
  expect(stateAt(trajectory, Infinity)).toEqual(rest);
}

/** A constant, then one coefficient for each variable. That is also quadprog's layout, which counts from 1. */
export type Affine = number[];

export function combine(...terms: [number, Affine][]): Affine {
  return terms[0][1].map((_, i) => terms.reduce((sum, [weight, form]) => sum + weight * form[i], 0));
}

export function unit(variables: number, index: number): Affine {
  return Array.from({ length: variables + 1 }, (_, i) => Number(i === index));
}

/** Minimises Σ x² + weight · miss² with each of `zero` at 0 and each of `positive` at or above it. */
export function quadprog(
  miss: Affine,
  weight: number,
  zero: Affine[],
  positive: Affine[],
): number[] | undefined {
  const rows = [...zero, ...positive];
  const { solution, message } = solveQP(
    miss.map((a, i) => miss.map((b, k) => Number(i === k) + weight * a * b)),
    miss.map((a) => -weight * miss[0] * a),
    miss.map((_, i) => [0, ...rows.map((row) => row[i])]),
    [0, ...rows.map((row) => -row[0])],
    zero.length,
  );
  return message === "" ? solution.slice(1) : undefined;
}

/** The largest jerk that keeps v + at + jt²/2 under `limit` on a fine grid over (0, dt]. */
function firstJerkBound(v: number, a: number, limit: number, dt: number) {
  let bound = Infinity;
  for (let t = dt; t > 1e-5 * dt; t *= 0.9998) bound = Math.min(bound, (2 * (limit - v - a * t)) / (t * t));
  return bound;
}

/** One axis of the paper's problem in SI units, with every limit multiplied by `slack`. */
export function paperJerks(
  start: State,
  end: number,
  dt: number,
  limits: Limits,
  axis: number,
  slack: number,
) {
  const one = unit(10, 0);
  const rows: Affine[] = [];
  const bound = (form: Affine, min: number, max: number) =>
    rows.push(combine([1, form], [-min, one]), combine([-1, form], [max, one]));
  const [v0, a0] = [start.velocity[axis], start.acceleration[axis]];
  const [vMax, jMax] = [slack * limits.velocity[axis], slack * limits.jerk[axis]];
  let [p, v, a] = [start.position[axis] - end, v0, a0].map((value) => combine([value, one]));
  bound(
    unit(10, 1),
    -Math.min(firstJerkBound(-v0, -a0, vMax, dt), 2 * jMax),
    Math.min(firstJerkBound(v0, a0, vMax, dt), 2 * jMax),
  );
  for (let k = 1; k <= 10; k++) {
    const j = unit(10, k);
    p = combine([1, p], [dt, v], [dt ** 2 / 2, a], [dt ** 3 / 6, j]);
    v = combine([1, v], [dt, a], [dt ** 2 / 2, j]);
    a = combine([1, a], [dt, j]);
    bound(j, -jMax, jMax);
    bound(a, -slack * backwardLimit(limits, axis), slack * limits.acceleration[axis]);
    bound(combine([1, v], [dt / 2, a]), -vMax, vMax);
  }
  return quadprog(p, 1e5, [v, a], rows);
}
