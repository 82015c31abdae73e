import { add, distance, dot, normalize, scale, subtract } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { CORRIDOR_STEPS, CorridorSolver, endPosition, endTime, stateAt } from "../src/index.ts";

const limits = fc.record({
  velocity: vector(0.5, 10),
  acceleration: vector(2, 10),
  jerk: vector(5, 40),
  descentAcceleration: real(2, 8),
});
const REST = { position: [3, -5e6, 1], velocity: [0, 0, 0], acceleration: [0, 0, 0] };
const EVERYWHERE = { walls: [], comfort: 0, min: Array(3).fill(-Infinity), max: Array(3).fill(Infinity) };
const toward = (target, room = {}) =>
  Array(CORRIDOR_STEPS).fill({ ...EVERYWHERE, target, heading: normalize(target), ...room });

test("PRIM-20: a corridor primitive keeps its start, limits, walls and boxes, and ends at rest", () => {
  const walls = fc.array(fc.record({ normal: vector(-1, 1).map(normalize), offset: real(-3, -0.2) }), {
    maxLength: 5,
  });
  checkProperty(
    fc.tuple(limits, real(0.08, 0.3), vector(-9, 9), real(0, 0.3), vector(-9, 9), walls),
    ([bounds, dt, before, share, target, sides], reach) => {
      const solver = new CorridorSolver(bounds);
      const start = stateAt(solver.solve(REST, 0, dt, toward(before)), share * CORRIDOR_STEPS * dt);
      const trajectory = solver.solve(
        start,
        7,
        dt,
        toward(target, { walls: sides, comfort: 0.1, min: [-4, -4, -2], max: [4, 4, 2] }),
      );
      if (trajectory === undefined) return;
      const at = (steps) => stateAt(trajectory, 7 + steps * dt);
      expect(at(0)).toMatchObject({
        position: start.position,
        velocity: start.velocity,
        acceleration: start.acceleration,
      });
      expect(distance(at(CORRIDOR_STEPS - 1e-9).velocity, [0, 0, 0])).toBeLessThan(1e-6);
      let load = 0;
      for (let n = 0; n < 30 * CORRIDOR_STEPS; n++) {
        const state = at(n / 30);
        for (const order of ["velocity", "acceleration", "jerk"])
          load = Math.max(load, ...state[order].map((value, axis) => Math.abs(value) / bounds[order][axis]));
        load = Math.max(load, -state.acceleration[2] / bounds.descentAcceleration);
      }
      expect(load).toBeLessThanOrEqual(1 + 1e-6);
      reach("on a limit", load > 0.99);
      for (let third = 3; third <= 3 * CORRIDOR_STEPS; third++) {
        const moved = subtract(at(third / 3).position, start.position);
        const room = Math.min(...sides.map(({ normal, offset }) => dot(normal, moved) - offset));
        reach("against a wall", room < 0.1);
        expect(room).toBeGreaterThan(-1e-6);
        if (third % 3 === 0)
          expect(Math.max(Math.abs(moved[0]), Math.abs(moved[1]), 2 * Math.abs(moved[2]))).toBeLessThan(
            4 + 1e-5,
          );
      }
    },
    { reach: { "on a limit": 0.4, "against a wall": 0.12 } },
  );
});

test("PRIM-21: replanning can always go on from an earlier primitive", () => {
  const legs = fc.array(fc.tuple(vector(-30, 30), real(0, 0.2)), { minLength: 4, maxLength: 8 });
  checkProperty(
    fc.tuple(real(0.5, 10), real(2, 9), real(5, 40), legs),
    ([v, a, j, targets], reach) => {
      const solver = new CorridorSolver({
        velocity: [v, v, v],
        acceleration: [a, a, a],
        jerk: [j, j, j],
        descentAcceleration: a,
      });
      const stoppingTime = v > (a * a) / j ? v / a + a / j : 2 * Math.sqrt(v / j);
      const dt = (2 * stoppingTime) / CORRIDOR_STEPS;
      let start = REST;
      for (const [target, share] of targets) {
        const trajectory = solver.solve(start, 0, dt, toward(target));
        expect(trajectory).toBeDefined();
        start = stateAt(trajectory, share * endTime(trajectory));
        reach(
          "first control point too fast",
          start.velocity.some((speed, axis) => Math.abs(speed + (start.acceleration[axis] * dt) / 2) > v),
        );
      }
    },
    { reach: { "first control point too fast": 0.1 } },
  );
});

test("PRIM-22: replanning toward a target comes to rest on it", () => {
  checkProperty(
    fc.tuple(limits, vector(-1, 1)),
    ([bounds, offset]) => {
      const solver = new CorridorSolver(bounds);
      const target = add(REST.position, scale(offset, 2));
      let start = REST;
      let trajectory;
      for (let replan = 0; replan < 60; replan++) {
        trajectory = solver.solve(start, 0, 0.2, toward(subtract(target, start.position)));
        start = stateAt(trajectory, 0.25);
      }
      expect(distance(endPosition(trajectory), target)).toBeLessThan(0.01);
      expect(distance(start.position, target)).toBeLessThan(0.01);
    },
    { runs: 15 },
  );
});

test("PRIM-23: a start that cannot keep the limits gives no primitive", () => {
  checkProperty(
    fc.tuple(limits, real(0.08, 0.3), fc.nat(2), real(0.8, 1.1), real(-1.2, 1.2), vector(-9, 9)),
    ([bounds, dt, axis, speedShare, pushShare, target], reach) => {
      const [v, a] = [speedShare * bounds.velocity[axis], pushShare * bounds.acceleration[axis]];
      const onAxis = (value) => [0, 1, 2].map((other) => (other === axis ? value : 0));
      const start = { ...REST, velocity: onAxis(v), acceleration: onAxis(a) };
      const peak = v + Math.max(a, 0) ** 2 / (2 * bounds.jerk[axis]);
      const isLost = Math.max(peak / bounds.velocity[axis], Math.abs(pushShare)) > 1.0001;
      const trajectory = new CorridorSolver(bounds).solve(start, 0, dt, toward(target));
      reach("lost", isLost);
      reach("found", trajectory !== undefined);
      if (isLost) expect(trajectory).toBeUndefined();
    },
    { runs: 200, reach: { lost: 0.3, found: 0.1 } },
  );
});

test("PRIM-24: with short steps there is a primitive from every start that can only just keep the velocity limit", () => {
  checkProperty(
    fc.noBias(
      fc.tuple(real(0.5, 3), real(5, 40), fc.nat(3), real(-0.01, 0.01), real(0.998, 1), fc.boolean()),
    ),
    ([v, j, steps, offset, peakShare, isForward], reach) => {
      const dt = (4 * Math.sqrt(v / j)) / CORRIDOR_STEPS;
      const push = Math.abs(steps + offset) * j * dt;
      const speed = peakShare * v - push ** 2 / (2 * j);
      const a = 4 * j * dt;
      const bounds = {
        velocity: [v, v, v],
        acceleration: [a, a, a],
        jerk: [j, j, j],
        descentAcceleration: a,
      };
      const along = (value) => [isForward ? value : -value, 0, 0];
      const start = { ...REST, velocity: along(speed), acceleration: along(push) };
      reach("peaks between the planning share and the limit", peakShare > 0.999 && steps > 0);
      expect(new CorridorSolver(bounds).solve(start, 0, dt, toward(along(30)))).toBeDefined();
    },
    { runs: 200, reach: { "peaks between the planning share and the limit": 0.2 } },
  );
});
