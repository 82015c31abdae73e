import { distance } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { dtLowerBound } from "../src/dt-bound.ts";
import { endPosition, hover, JerkPrimitiveSolver, keepsLimits, stateAt } from "../src/index.ts";
import { expectFlyable, paperJerks, sampledLoad } from "./oracles.ts";
import { AXES, backwardLimit, found, isOnLimit, knotTimes, seeds, situation, triple } from "./situations.ts";

const limits = {
  velocity: [5, 5, 5],
  acceleration: [5, 5, 5],
  jerk: [8, 8, 8],
  descentAcceleration: 6,
} as const;
const atRest = stateAt(hover([0, 0, 1], 0), 0);

test("PRIM-1: at a given dt, feasibility and the jerks are those that quadprog finds", () => {
  checkProperty(
    fc.tuple(seeds, real(0.05, 0.5)),
    ([seed, dt], reach) => {
      const { solver, start, end, limits } = situation(seed, "usual");
      // Accelerating this close to the velocity limit, the first jerk's bound hangs on the oracle's slack.
      const grazes = (axis: number) =>
        Math.abs(start.velocity[axis]) > limits.velocity[axis] * (1 - 1e-6) &&
        Math.abs(start.acceleration[axis]) > 1e-9;
      fc.pre(!AXES.some(grazes));
      const oracle = (slack: number) =>
        AXES.map((axis) => paperJerks(start, end[axis], dt, limits, axis, slack));
      const trajectory = solver.solveAt(start, end, 0, dt);
      reach("infeasible", trajectory === undefined);
      if (trajectory === undefined) return expect(oracle(1 - 1e-7)).toContain(undefined);
      const errors = oracle(1 + 1e-10).flatMap((jerks, axis) =>
        jerks!.map(
          (jerk, k) => Math.abs(stateAt(trajectory, (k + 0.5) * dt).jerk[axis] - jerk) / limits.jerk[axis],
        ),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-3);
      reach("a limit binds", sampledLoad(trajectory, limits) > 0.9999);
    },
    { runs: 150, reach: { infeasible: 0.03, "a limit binds": 0.3 } },
  );
});

test("PRIM-2: a primitive is continuous, keeps its limits between the knots and ends at rest", () => {
  checkProperty(
    fc.tuple(seeds, real(-2, 1)),
    ([seed, exponent], reach) => {
      const { solver, start, end, time, limits } = situation(seed);
      const { trajectory, dt } = found(solver, start, end, time);
      expectFlyable(trajectory, start, time, limits);
      reach("starts on a limit", isOnLimit(start, limits));
      reach("far from the origin", start.position[0] > 1e6);
      const otherDt = dt * 2 ** exponent;
      const other = solver.solveAt(start, end, time, otherDt);
      if (other === undefined) return;
      expectFlyable(other, start, time, limits);
      const controlPoint = triple((i) => start.velocity[i] + (start.acceleration[i] * otherDt) / 2);
      reach(
        "first control point over the limit",
        AXES.some((i) => Math.abs(controlPoint[i]) > 1.001 * limits.velocity[i]),
      );
    },
    {
      runs: 600,
      reach: {
        "starts on a limit": 0.05,
        "far from the origin": 0.2,
        "first control point over the limit": 0.005,
      },
    },
  );
});

test("PRIM-3: from any viable start, the search finds a primitive that ends at the target", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const { solver, start, end, time, limits } = situation(seed);
      const { trajectory, dt } = found(solver, start, end, time);
      const move = distance(start.position, end);
      const tolerance = Math.min(0.01, Math.max(0.05 * move, 1e-4));
      expect(distance(endPosition(trajectory), end)).toBeLessThan(tolerance + 1e-8);
      const settles = knotTimes(trajectory).length > 11;
      const sooner = settles ? undefined : solver.solveAt(start, end, time, dt / 1.05);
      if (sooner && dt / 1.05 >= Math.max(dtLowerBound(start, end, limits), 0.005)) {
        expect(distance(endPosition(sooner), end)).toBeGreaterThan(tolerance - 1e-8);
      }
      reach("settles first", settles);
      reach("dt over 10 s", dt > 10);
      reach("tiny move", move < 0.01);
    },
    { runs: 600, reach: { "settles first": 0.02, "dt over 10 s": 0.05, "tiny move": 0.08 } },
  );
});

test("PRIM-4: nothing within the limits arrives sooner than N times the dt bound", () => {
  checkProperty(
    fc.tuple(seeds, real(0, 1)),
    ([seed, share], reach) => {
      const { solver, start, end, limits } = situation(seed, "usual");
      const { trajectory, dt } = found(solver, start, end, 0);
      for (const time of [10 * dt, 10 * dt * share, dt * (0.1 + share)]) {
        const bound = 10 * dtLowerBound(start, stateAt(trajectory, time).position, limits);
        expect(bound).toBeLessThanOrEqual(time * (1 + 1e-6) + 1e-4);
        reach("within 1% of the bound", bound > 0.99 * time);
      }
      reach(
        "starts the wrong way",
        AXES.some((axis) => start.velocity[axis] * (end[axis] - start.position[axis]) < 0),
      );
    },
    { runs: 400, reach: { "within 1% of the bound": 0.3, "starts the wrong way": 0.3 } },
  );
});

test("PRIM-5: a start is refused, with a reason, exactly when full opposite jerk cannot keep it within the limits", () => {
  checkProperty(
    fc.tuple(seeds, fc.constantFrom(...AXES), real(-1.1, 1.1), real(-1.1, 1.1)),
    ([seed, axis, speed, push], reach) => {
      const { solver, limits } = situation(seed, "usual");
      const start = {
        position: atRest.position,
        velocity: triple((i) => (i === axis ? speed * limits.velocity[i] : 0)),
        acceleration: triple((i) => (i === axis ? push * limits.acceleration[i] : 0)),
      };
      let [v, a, peak] = [start.velocity[axis], start.acceleration[axis], Math.abs(speed)];
      const step = a / 1000;
      for (let i = 0; i < 1000; i++, a -= step) {
        v += ((a - step / 2) * Math.abs(step)) / limits.jerk[axis];
        peak = Math.max(peak, Math.abs(v) / limits.velocity[axis]);
      }
      const load = Math.max(peak, push, -start.acceleration[axis] / backwardLimit(limits, axis));
      fc.pre(Math.abs(load - 1) > 1e-6);
      const result = solver.solve(start, [3, 2, 1], 0);
      expect(solver.stop(start, 0) === undefined).toBe(load > 1);
      if (load < 1) expectFlyable(found(solver, start, [3, 2, 1], 0).trajectory, start, 0, limits);
      else
        expect(result).toEqual({
          status: "infeasible",
          reason: expect.stringContaining(`in ${"xyz"[axis]}`),
        });
      reach("can be saved", load < 1);
      reach("within the limits but doomed", peak > 1 && Math.abs(speed) < 1 && Math.abs(push) < 1);
    },
    { runs: 400, reach: { "can be saved": 0.2, "within the limits but doomed": 0.007 } },
  );
});

test("the dt bound is the longest of the times at constant velocity, acceleration and jerk", () => {
  expect(dtLowerBound(atRest, [-100, 0, 1], limits)).toBeCloseTo(2, 12);
  expect(dtLowerBound(atRest, [0, 8 / 6, 1], limits)).toBeCloseTo(0.1, 12);
  expect(dtLowerBound(atRest, [0, 0, -1], { ...limits, descentAcceleration: 1 })).toBeCloseTo(0.2, 12);
  expect(dtLowerBound(atRest, atRest.position, limits)).toBe(0);
});

test("replanning every 10 ms at full speed on a Unix clock does not creep over the limits", () => {
  const solver = new JerkPrimitiveSolver(limits);
  let start = atRest;
  for (let tick = 0; tick < 1500; tick++) {
    const { trajectory } = found(solver, start, [start.position[0] + 15, 0, 1], 1.7e9 + tick / 100);
    expect(keepsLimits(trajectory, limits)).toBe(true);
    start = stateAt(trajectory, 1.7e9 + (tick + 1) / 100);
  }
  expect(start.velocity[0]).toBeGreaterThan(4.99);
});

test("bad input is refused by name", () => {
  const solver = new JerkPrimitiveSolver(limits);
  expect(() => new JerkPrimitiveSolver({ ...limits, jerk: [8, 0, 8] })).toThrow("jerk[1]");
  expect(() => solver.solveAt(atRest, [1, 0, 1], 0, 0)).toThrow("dt must be positive");
  expect(() => solver.solve(atRest, [1, 0, 1], NaN)).toThrow("start time is NaN");
  expect(solver.solve(atRest, [1, NaN, 1], 0)).toEqual({
    status: "infeasible",
    reason: expect.stringContaining("not finite in y"),
  });
});
