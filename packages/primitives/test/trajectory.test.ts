import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import {
  endTime,
  hover,
  keepsLimits,
  splice,
  startTime,
  stateAt,
  trajectoryFromJerks,
} from "../src/index.ts";
import { expectFlyable, sampledLoad, stateGap } from "./oracles.ts";
import { AXES, found, knotTimes, seeds, situation, triple } from "./situations.ts";

test("PRIM-9: keepsLimits agrees with dense sampling", () => {
  checkProperty(
    fc.tuple(seeds, fc.constantFrom("velocity", "acceleration", "jerk", "descentAcceleration")),
    ([seed, binding], reach) => {
      const { solver, start, end, time, limits } = situation(seed, "usual");
      const { trajectory } = found(solver, start, end, time);
      const scaled = (factor: number) => {
        const of = (kind: string) => (kind === binding ? factor : 1e9);
        return {
          velocity: triple((axis) => of("velocity") * limits.velocity[axis]),
          acceleration: triple((axis) => of("acceleration") * limits.acceleration[axis]),
          jerk: triple((axis) => of("jerk") * limits.jerk[axis]),
          descentAcceleration: of("descentAcceleration") * limits.descentAcceleration,
        };
      };
      const load = sampledLoad(trajectory, scaled(1), 300);
      fc.pre(load > 1e-3);
      expect(keepsLimits(trajectory, scaled(load * (1 + 1e-5)))).toBe(true);
      expect(keepsLimits(trajectory, scaled(load * (1 - 1e-5)))).toBe(false);
      reach("peaks between knots", sampledLoad(trajectory, scaled(1), 1) < load * (1 - 1e-4));
    },
    { runs: 120, reach: { "peaks between knots": 0.03 } },
  );
});

test("PRIM-10: a splice is the current trajectory until the next one starts, and then the next", () => {
  checkProperty(
    fc.tuple(seeds, real(0, 1.5), real(-0.2, 1.2), fc.boolean()),
    ([seed, handOverShare, keepShare, atKnot], reach) => {
      const { solver, start, end, time, limits } = situation(seed, "usual");
      const current = found(solver, start, end, time).trajectory;
      const handOver = atKnot ? knotTimes(current)[4] : time + handOverShare * (endTime(current) - time);
      const next = found(solver, stateAt(current, handOver), start.position, handOver).trajectory;
      const keepFrom = time + keepShare * (handOver - time);
      const spliced = structuredClone(splice(current, next, keepFrom));
      for (let i = 0; i <= 60; i++) {
        const t = keepFrom + (Math.abs(endTime(next) - keepFrom) * i) / 50;
        expect(stateGap(stateAt(spliced, t), stateAt(t < handOver ? current : next, t))).toBeLessThan(1e-9);
      }
      expect(knotTimes(spliced).filter((t) => t <= Math.min(keepFrom, handOver)).length).toBeLessThanOrEqual(
        1,
      );
      expectFlyable(spliced, stateAt(current, startTime(spliced)), startTime(spliced), limits);
      reach("rests in between", handOver > endTime(current) && keepFrom < endTime(current));
      reach("keeps nothing", keepFrom >= handOver);
    },
    { runs: 200, reach: { "rests in between": 0.02, "keeps nothing": 0.05 } },
  );
});

test("PRIM-11: a trajectory from jerks follows their numerical integral, and is refused unless they end at rest", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const { solver, start, end, time } = situation(seed, "usual");
      const { trajectory, dt } = found(solver, start, end, time);
      fc.pre(knotTimes(trajectory).length === 11);
      const steps = Array.from({ length: 10 }, (_, k) => stateAt(trajectory, time + (k + 0.5) * dt).jerk);
      const jerks = Float64Array.from(steps.flat());
      const rebuilt = trajectoryFromJerks(start, 0, dt, jerks);
      const [p, v, a] = [[...start.position], [...start.velocity], [...start.acceleration]];
      const h = dt / 400;
      let error = 0;
      for (let i = 0; i < 4000; i++) {
        for (const axis of AXES) {
          const jerk = steps[Math.floor(i / 400)][axis];
          const gained = h * (a[axis] + (h * jerk) / 2);
          p[axis] += h * (v[axis] + gained / 2);
          v[axis] += gained;
          a[axis] += h * jerk;
        }
        error = Math.max(
          error,
          stateGap(stateAt(rebuilt, (i + 1) * h), { position: p, velocity: v, acceleration: a }),
        );
      }
      expect(error).toBeLessThan(1e-4);
      jerks[Math.abs(seed) % 30] += 0.01;
      expect(() => trajectoryFromJerks(start, 0, dt, jerks)).toThrow("do not end at rest");
      reach("moving start", Math.hypot(...start.velocity) > 0.5);
    },
    { reach: { "moving start": 0.3 } },
  );
});

test("a hover holds its place at all times", () => {
  const trajectory = hover([1, 2, 3], 7);
  expect([startTime(trajectory), endTime(trajectory)]).toEqual([7, 7]);
  for (const time of [-Infinity, 7, Infinity]) expect(stateAt(trajectory, time).position).toEqual([1, 2, 3]);
});

test("NaN anywhere in a trajectory breaks the limits", () => {
  const { solver, start, end, limits } = situation(1, "usual");
  const { knots } = found(solver, start, end, 0).trajectory;
  for (let i = 0; i < knots.length; i++) {
    expect(keepsLimits({ knots: knots.slice().fill(NaN, i, i + 1) }, limits)).toBe(false);
  }
});
