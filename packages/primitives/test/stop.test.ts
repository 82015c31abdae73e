import { add, cross, distance, norm, normalize, scale, subtract } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { endPosition, endTime, JerkPrimitiveSolver, stateAt } from "../src/index.ts";
import { expectFlyable, paperJerks } from "./oracles.ts";
import { AXES, isOnLimit, seeds, situation, triple } from "./situations.ts";

test("PRIM-6: a stop is continuous, keeps its limits and ends at rest, displaced as asked", () => {
  checkProperty(
    fc.tuple(seeds, vector(-1, 1)),
    ([seed, sideways], reach) => {
      const { solver, start, time, limits } = situation(seed);
      const plain = solver.stop(start, time)!;
      const swerve = solver.stop(start, time, sideways)!;
      expectFlyable(plain, start, time, limits);
      expectFlyable(swerve, start, time, limits);
      expect(distance(endPosition(swerve), add(endPosition(plain), sideways))).toBeLessThan(0.01 + 1e-8);
      reach("starts on a limit", isOnLimit(start, limits));
      reach("starts at rest", norm(start.velocity) === 0);
    },
    { runs: 400, reach: { "starts on a limit": 0.04, "starts at rest": 0.08 } },
  );
});

test("PRIM-7: quadprog finds no stop that is quicker than the plain one", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const { solver, start, limits } = situation(seed, "usual");
      const duration = endTime(solver.stop(start, 0)!);
      fc.pre(duration > 0.05);
      const stopsIn = (time: number) =>
        AXES.every((axis) => paperJerks(start, start.position[axis], time / 10, limits, axis, 1 + 1e-9));
      expect(stopsIn(0.999 * duration)).toBe(false);
      reach("one 3% slower exists", stopsIn(1.03 * duration));
    },
    { reach: { "one 3% slower exists": 0.5 } },
  );
});

test("PRIM-8: under equal limits on all axes, steady flight brakes in a straight line", () => {
  checkProperty(
    fc.tuple(vector(-5, 5), real(1, 10), real(1, 100), real(0, 1)),
    ([velocity, acceleration, jerk, share], reach) => {
      const solver = new JerkPrimitiveSolver({
        velocity: [5, 5, 5],
        acceleration: triple(() => acceleration),
        jerk: triple(() => jerk),
        descentAcceleration: acceleration,
      });
      const stop = solver.stop({ position: [1, 2, 3], velocity, acceleration: scale(velocity, 0) }, 0)!;
      const moved = subtract(stateAt(stop, share * endTime(stop)).position, [1, 2, 3]);
      expect(norm(cross(moved, normalize(velocity)))).toBeLessThan(1e-4);
      const holds = Math.max(...velocity.map(Math.abs)) > acceleration ** 2 / jerk;
      reach(holds ? "reaches the acceleration limit" : "stays under it");
    },
    { runs: 300, reach: { "reaches the acceleration limit": 0.4, "stays under it": 0.04 } },
  );
});
