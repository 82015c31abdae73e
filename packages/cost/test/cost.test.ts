import { distance, lerp, type Path, type Vec3 } from "@goshawk/geometry";
import { hover, JerkPrimitiveSolver, stateAt, type Limits } from "@goshawk/primitives";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { paperCost, timeCost, totalCost } from "../src/index.ts";

const AXES = [0, 1, 2];
const still = hover([0, 0, 0], 3);
const paths = fc.array(vector(-10, 10), { minLength: 1, maxLength: 6 });
const anyLimits = fc.record({
  velocity: vector(1, 10),
  acceleration: vector(1, 10),
  jerk: vector(2, 40),
  descentAcceleration: real(0.5, 9),
});

function primitiveTo(end: Vec3, limits: Limits) {
  const result = new JerkPrimitiveSolver(limits).solve(stateAt(still, 3), end, 3);
  if (result.status !== "found") throw new Error(result.reason);
  return result;
}

function legsOf(path: Path) {
  const legs = path.slice(1).map((to, i) => AXES.map((axis) => to[axis] - path[i][axis]));
  return legs.filter((leg) => leg.some((offset) => offset !== 0));
}

function sum(values: number[]) {
  return values.reduce((total, value) => total + value, 0);
}

/** By bisection, the least time in which each axis can make `change` at a rate within [−down, up]. */
function leastTime(change: number[], up: readonly number[], down = up) {
  let [low, high] = [0, 1000];
  for (let i = 0; i < 80; i++) {
    const time = (low + high) / 2;
    if (change.every((value, axis) => value / time <= up[axis] && value / time >= -down[axis])) high = time;
    else low = time;
  }
  return high;
}

test("COST-1: with one limit for all axes, paperCost is the printed sums", () => {
  checkProperty(
    fc.tuple(vector(-4, 4), paths, paths, real(1, 10), real(2, 40)),
    ([end, middle, far, vMax, jMax], reach) => {
      const limits = {
        velocity: [vMax, vMax, vMax],
        acceleration: [5, 5, 5],
        jerk: [jMax, jMax, jMax],
        descentAcceleration: 5,
      };
      const { trajectory, dt } = primitiveTo(end, limits);
      const jerks = Array.from({ length: 10 }, (_, i) => stateAt(trajectory, 3 + (i + 0.5) * dt).jerk);
      const legCosts = legsOf(middle).map((leg) => {
        const step = leastTime(leg, limits.velocity) / 15;
        const speeds = new Array(15).fill(Math.hypot(...leg) / (15 * step));
        return ((15 * step) / vMax ** 2) * sum(speeds.map((speed) => speed ** 2));
      });
      const expected = {
        jerk: ((10 * dt) / jMax ** 2) * sum(jerks.map((jerk) => Math.hypot(...jerk) ** 2)),
        velocity: sum(legCosts),
        distance: sum(far.slice(1).map((point, i) => distance(point, far[i]) / vMax)),
      };
      const cost = paperCost(trajectory, middle, far, limits);
      for (const part of Object.keys(expected)) expect(cost[part]).toBeCloseTo(expected[part], 7);
      expect(totalCost(cost)).toBeCloseTo(sum(Object.values(expected)), 7);
      reach("waypoints in both parts", middle.length > 2 && far.length > 2);
    },
    { reach: { "waypoints in both parts": 0.15 } },
  );
});

test("COST-2: timeCost is the primitive's duration and the least times for each leg and corner", () => {
  checkProperty(
    fc.tuple(vector(-4, 4), paths, paths, anyLimits),
    ([end, middle, far, limits], reach) => {
      const { trajectory, dt } = primitiveTo(end, limits);
      const { velocity, acceleration, descentAcceleration } = limits;
      const down = [acceleration[0], acceleration[1], Math.min(acceleration[2], descentAcceleration)];
      const cruising = (path: Path) => sum(legsOf(path).map((leg) => leastTime(leg, velocity)));
      const velocities = legsOf(middle).map((leg) => leg.map((offset) => offset / leastTime(leg, velocity)));
      const changes = legsOf(velocities);
      const cornering = sum(changes.map((change) => leastTime(change, acceleration, down)));
      const cost = timeCost(trajectory, middle, far, limits);
      expect(cost.jerk).toBeCloseTo(10 * dt, 9);
      expect(cost.velocity).toBeCloseTo(cruising(middle) + cornering, 7);
      expect(cost.distance).toBeCloseTo(cruising(far), 7);
      reach("descent cap binds", cornering > sum(changes.map((change) => leastTime(change, acceleration))));
    },
    { runs: 200, reach: { "descent cap binds": 0.05 } },
  );
});

test("COST-3: repeating a waypoint or adding one along a leg changes no cost", () => {
  checkProperty(
    fc.tuple(paths, fc.constantFrom(0, 1e-15, 0.3, 0.5), anyLimits),
    ([path, share, limits], reach) => {
      const padded = path.flatMap((point, i) => [point, lerp(point, path[i + 1] ?? point, share)]);
      for (const cost of [paperCost, timeCost]) {
        const plain = totalCost(cost(still, path, path, limits));
        expect(totalCost(cost(still, padded, padded, limits))).toBeCloseTo(plain, 5);
        if (path.length === 1) expect(plain).toBe(0);
      }
      reach("repeated but for rounding", share === 1e-15 && path.length > 2);
      reach("one point", path.length === 1);
    },
    { runs: 200, reach: { "repeated but for rounding": 0.05, "one point": 0.05 } },
  );
});

test("COST-4: stretching an axis together with its limits changes no cost", () => {
  checkProperty(
    fc.tuple(vector(-4, 4), paths, anyLimits, vector(0.1, 10)),
    ([end, path, limits, factors], reach) => {
      const stretch = (value: Vec3) => value.map((coordinate, axis) => coordinate * factors[axis]);
      const { trajectory } = primitiveTo(end, limits);
      const knots = trajectory.knots.map((value, i) =>
        i % 13 === 0 ? value : value * factors[((i % 13) - 1) % 3],
      );
      const stretched = {
        velocity: stretch(limits.velocity),
        acceleration: stretch(limits.acceleration),
        jerk: stretch(limits.jerk),
        descentAcceleration: limits.descentAcceleration * factors[2],
      };
      for (const cost of [paperCost, timeCost]) {
        const after = cost({ knots }, path.map(stretch), path.map(stretch), stretched);
        expect(totalCost(after)).toBeCloseTo(totalCost(cost(trajectory, path, path, limits)), 5);
      }
      reach("very unequal", Math.max(...factors) > 3 * Math.min(...factors));
    },
    { reach: { "very unequal": 0.25 } },
  );
});
