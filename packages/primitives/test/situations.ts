import type { Vec3 } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import {
  endTime,
  hover,
  JerkPrimitiveSolver,
  KNOT_STRIDE,
  startTime,
  stateAt,
  type Limits,
  type State,
  type Trajectory,
} from "../src/index.ts";

export const AXES = [0, 1, 2];
export const seeds = fc.noBias(fc.integer());

export function triple(valueOf: (axis: number) => number): Vec3 {
  return [valueOf(0), valueOf(1), valueOf(2)];
}

export function knotTimes({ knots }: Trajectory) {
  return Array.from(knots).filter((_, i) => i % KNOT_STRIDE === 0);
}

export function backwardLimit(limits: Limits, axis: number) {
  return Math.min(limits.acceleration[axis], axis === 2 ? limits.descentAcceleration : Infinity);
}

export function found(solver: JerkPrimitiveSolver, start: State, end: Vec3, time: number) {
  const result = solver.solve(start, end, time);
  if (result.status !== "found") throw new Error(result.reason);
  return result;
}

const RANGES = {
  wide: { velocity: [0.1, 30], acceleration: [0.2, 20], jerk: [0.5, 200], move: [1e-3, 2000], origin: 5e6 },
  usual: { velocity: [1, 10], acceleration: [2, 10], jerk: [4, 40], move: [1, 15], origin: 50 },
};

/** Any state that can still keep the limits; on half of the axes, only just. */
function viableState(position: Vec3, limits: Limits, random: () => number): State {
  const acceleration = triple((axis) => {
    const most = Math.min(
      backwardLimit(limits, axis),
      2 * Math.sqrt(limits.velocity[axis] * limits.jerk[axis]),
    );
    return most * (2 * random() - 1);
  });
  const velocity = triple((axis) => {
    const fastest = limits.velocity[axis] - acceleration[axis] ** 2 / (2 * limits.jerk[axis]);
    const share = Math.max(2 * random() - 1, 0);
    return Math.sign(acceleration[axis]) * (fastest - share * (fastest + limits.velocity[axis]));
  });
  return { position, velocity, acceleration };
}

/** Random limits, a start that mostly comes from a chain of earlier primitives and stops, and an end. */
export function situation(seed: number, range: keyof typeof RANGES = "wide") {
  const random = seededRandom(seed);
  const between = ([min, max]: number[]) => min * (max / min) ** random();
  const { velocity, acceleration, jerk, move, origin } = RANGES[range];
  const limits = {
    velocity: triple(() => between(velocity)),
    acceleration: triple(() => between(acceleration)),
    jerk: triple(() => between(jerk)),
    descentAcceleration: between([1, 9]),
  };
  const near = ({ position }: State) => {
    const size = random() < 0.05 ? 0 : between(move);
    return triple((axis) => position[axis] + (random() < 0.15 ? 0 : size * (2 * random() - 1)));
  };
  const solver = new JerkPrimitiveSolver(limits);
  const offset = random() < 0.3 ? origin : 0;
  let time = 100 * random();
  let start: State = stateAt(hover([offset, -offset, 1], time), time);
  for (let replans = Math.floor(6 * random()); replans > 0; replans--) {
    const earlier =
      random() < 0.15 ? solver.stop(start, time)! : found(solver, start, near(start), time).trajectory;
    const times = knotTimes(earlier);
    const share = random() < 0.2 ? 0.01 * random() : random();
    time = startTime(earlier) + share * (endTime(earlier) - startTime(earlier));
    if (random() < 0.2) time = times[Math.floor(share * times.length)];
    start = stateAt(earlier, time);
  }
  if (range === "wide" && random() < 0.2) start = viableState(start.position, limits, random);
  return { limits, solver, start, end: near(start), time };
}

export function isOnLimit({ velocity, acceleration }: State, limits: Limits) {
  return AXES.some(
    (axis) =>
      Math.abs(velocity[axis]) > limits.velocity[axis] * (1 - 1e-9) ||
      Math.abs(acceleration[axis]) > limits.acceleration[axis] * (1 - 1e-9),
  );
}
