import { add, distance, scale } from "@goshawk/geometry";
import { checkProperty, vector } from "@goshawk/testing";
import fc from "fast-check";
import { velocityPrimitives } from "../src/index.ts";
import { combine, quadprog, unit } from "./oracles.ts";
import { AXES } from "./situations.ts";

/** The 15 inputs of least Σ v² that cover `offset` within the limit, if there are any. */
function bestInputs(offset: number, dt: number, limit: number) {
  const one = unit(15, 0);
  const inputs = Array.from({ length: 15 }, (_, i) => unit(15, i + 1));
  const miss = combine([-offset, one], ...inputs.map((input) => [dt, input]));
  const bounds = inputs.flatMap((input) => [1, -1].map((sign) => combine([limit, one], [sign, input])));
  return quadprog(miss, 0, [miss], bounds);
}

test("PRIM-12: velocity primitives pass through the waypoints with quadprog's inputs, at the smallest dt", () => {
  const waypoint = fc.oneof(vector(-10, 10), fc.constant([1, 2, 3] as const));
  checkProperty(
    fc.tuple(fc.array(waypoint, { minLength: 1, maxLength: 6 }), vector(0.1, 30)),
    ([path, velocity], reach) => {
      const limits = { velocity, acceleration: velocity, jerk: velocity, descentAcceleration: 1 };
      const distinct = path.filter((point, i) => i === 0 || distance(point, path[i - 1]) > 0);
      const primitives = velocityPrimitives(path, limits);
      expect(primitives).toHaveLength(distinct.length - 1);
      primitives.forEach(({ start, velocity: input, dt }, i) => {
        const end = distinct[i + 1];
        expect(distance(start, distinct[i]) + distance(add(start, scale(input, 15 * dt)), end)).toBeLessThan(
          1e-9,
        );
        const oracle = (slack: number) =>
          AXES.map((axis) => bestInputs(end[axis] - start[axis], dt, slack * velocity[axis]));
        const errors = oracle(1 + 1e-6).flatMap((inputs, axis) =>
          inputs!.map((v) => Math.abs(v - input[axis])),
        );
        expect(Math.max(...errors)).toBeLessThan(1e-6);
        expect(oracle(0.999)).toContain(undefined);
      });
      reach("repeated point", distinct.length < path.length);
    },
    { reach: { "repeated point": 0.15 } },
  );
});
