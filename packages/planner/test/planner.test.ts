import { totalCost } from "@goshawk/cost";
import { angleBetween, distance, lerp, radians, subtract } from "@goshawk/geometry";
import { endPosition, endTime, hover, JerkPrimitiveSolver, stateAt } from "@goshawk/primitives";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import {
  findContradictions,
  Planner,
  settingsSchema,
  startBubbleOf,
  withAltitudeBand,
} from "../src/index.ts";
import { limitsOf } from "../src/safety/margins.ts";
import { KnownWorld, START } from "./known-world.ts";

const profile = fc.constantFrom("paper", "agile");
const request = (committed, time, goal?) => ({ time, committed, goal, heading: 0, clouds: [] });
const densely = (trajectory, from) =>
  Array.from(
    { length: 80 },
    (_, n) => stateAt(trajectory, from + (n / 79) * (endTime(trajectory) - from)).position,
  );

/** Where a path first leaves the sphere around its start, by small steps. */
function leaves(path, radius) {
  const steps = path
    .slice(1)
    .flatMap((to, i) => Array.from({ length: 2000 }, (_, n) => lerp(path[i], to, n / 2000)));
  return subtract(
    steps.find((point) => distance(point, path[0]) >= radius),
    path[0],
  );
}

test("PLAN-5: both paths are weighed exactly when B′ turns by more than α₀, and the cheaper is flown", () => {
  checkProperty(
    fc.tuple(real(1.5, 4), real(-1.5, 1.2), real(1.2, 2.5)),
    ([ahead, right, left], reach) => {
      const world = new KnownWorld({ profile: "paper" });
      const planner = new Planner(world.settings, world.map);
      const rest = hover(START, 0);
      const [before] = planner.replan(request(rest, 0, [20, 0, 1.1])).report.options;
      world.addFence([ahead, right], [ahead, left]);
      const { report, trajectory } = planner.replan(request(rest, 0.05, [20, 0, 1.1]));
      const turn = angleBetween(
        leaves(before.path, report.innerRadius),
        leaves(report.options[0].path, report.innerRadius),
      );
      if (Math.abs(turn - radians(15)) < 0.01) return;
      reach(turn > radians(15) ? "weighed" : "kept");
      expect(report.options.length).toBe(turn > radians(15) ? 2 : 1);
      const costs = report.options.map(({ cost }) => (cost === undefined ? Infinity : totalCost(cost)));
      expect(costs[report.chosen]).toBe(Math.min(...costs));
      expect(distance(report.options[report.chosen].jerkPart.at(-1), endPosition(trajectory))).toBeLessThan(
        1e-9,
      );
      expect(world.clearanceOf(densely(trajectory, 0.05))).toBeGreaterThan(0.4);
    },
    { runs: 40, reach: { weighed: 0.15, kept: 0.05 } },
  );
});

test("PLAN-6: a trajectory is called blocked exactly when it is, and the stop taken is the best of those that miss", () => {
  checkProperty(
    fc.tuple(real(0.6, 1.1), real(2, 4.5), real(-0.2, 0.7)),
    ([time, ahead, edge], reach) => {
      const world = new KnownWorld();
      const solver = new JerkPrimitiveSolver(limitsOf(world.settings));
      const committed = solver.solve(stateAt(hover(START, 0), 0), [5, 0, 1.1], 0).trajectory;
      world.addFence([ahead, edge], [ahead, 3]);
      const { isBlocked, trajectory } = new Planner(world.settings, world.map).replan(
        request(committed, time),
      );
      const [kept, braked, taken] = [
        committed,
        solver.stop(stateAt(committed, time), time),
        trajectory ?? committed,
      ].map((one) => Math.min(world.clearanceOf(densely(one, time)), 0.4));
      if (kept < 0.39 || kept === 0.4) expect(isBlocked).toBe(kept < 0.39);
      reach("clear", !isBlocked);
      reach("brakes", isBlocked && braked === 0.4);
      reach("swerves", taken > Math.max(kept, braked) + 0.02);
      if (!isBlocked) expect(trajectory).toBeUndefined();
      else if (Math.max(kept, braked) > 0.2) expect(taken).toBeGreaterThan(Math.max(kept, braked) - 0.05);
    },
    { runs: 120, reach: { clear: 0.05, brakes: 0.1, swerves: 0.02 } },
  );
});

test("PLAN-7: whatever the committed trajectory runs into, a new one keeps the ball clear and the band", () => {
  checkProperty(
    fc.tuple(profile, real(0.3, 1.2), real(1.5, 4.5), real(-0.5, 0.6), real(0.2, 2)),
    ([name, time, ahead, edge, height], reach) => {
      const world = new KnownWorld({ profile: name, altitude: [0.8, 1.4] });
      const solver = new JerkPrimitiveSolver(limitsOf(world.settings));
      const committed = solver.solve(
        stateAt(hover(START, 0), 0),
        [5, 0, 1.1 + (height - 1.1) / 2],
        0,
      ).trajectory;
      world.addFence([ahead, edge], [ahead, 3]);
      const here = stateAt(committed, time).position;
      if (world.clearanceOf([here, here]) < 0.41) return;
      const { isBlocked, trajectory, report } = new Planner(world.settings, world.map).replan(
        request(committed, time, [20, 0, height < 1.1 ? 0.8 : 1.4]),
      );
      for (const { cause } of report?.options[0]?.rejected ?? []) reach(`${name} rejects ${cause}`);
      if (isBlocked || trajectory === undefined) return;
      const samples = densely(trajectory, time);
      expect(world.clearanceOf(samples)).toBeGreaterThanOrEqual(0.4);
      expect(Math.min(...samples.map((point) => point[2]))).toBeGreaterThan(Math.min(0.788, here[2] - 0.002));
      expect(Math.max(...samples.map((point) => point[2]))).toBeLessThan(Math.max(1.412, here[2] + 0.002));
    },
    { runs: 120, reach: { "paper rejects altitude": 0.02, "agile rejects occupied": 0.008 } },
  );
});

test("PLAN-8: the start bubble covers what a level departure sweeps unseen, and little more", () => {
  checkProperty(
    fc.tuple(real(0.1, 0.8), real(60, 110), fc.integer({ min: 180, max: 400 })),
    ([radius, horizontalFov, height], reach) => {
      const settings = withAltitudeBand(
        settingsSchema.parse({ vehicle: { radius }, camera: { horizontalFov, height } }),
        [START],
      );
      const ball = radius + 0.1;
      const across = Math.tan(radians(horizontalFov) / 2);
      let needed = 0;
      for (let turn = 0; turn < Math.PI / 2; turn += 0.01) {
        const [y, z] = [ball * Math.cos(turn), ball * Math.sin(turn)];
        needed = Math.max(needed, Math.hypot(Math.max(y / across, (z * 320) / (across * height)), y));
      }
      reach("height decides", height < 240);
      const bubble = startBubbleOf(settings);
      expect(bubble.radius).toBeGreaterThan(needed);
      expect(bubble.radius).toBeLessThan((needed * (ball + 0.2)) / ball);
      expect(bubble.halfHeight - ball).toBeCloseTo(0.08, 1);
    },
    { reach: { "height decides": 0.1 } },
  );
});

test("from rest, the vehicle turns to see the way before it moves", () => {
  const { settings, map } = new KnownWorld();
  const planner = new Planner(settings, map);
  const north = request(hover(START, 0), 0, [START[0], 9, 1.1]);
  expect(planner.replan(north)).toMatchObject({ trajectory: undefined, heading: Math.PI / 2 });
  expect(planner.replan({ ...north, heading: 1.5 }).trajectory).toBeDefined();
});

test("paper: a vehicle that slipped in through a gap which is closed on the grid is not walled in", () => {
  const world = new KnownWorld({ profile: "paper" });
  const corners = [
    [-1, 0.55],
    [-1, 2],
    [2, 2],
    [2, -2],
    [-1, -2],
    [-1, -0.45],
  ];
  corners.slice(1).forEach((corner, i) => world.addFence(corners[i], corner));
  const replanAlong = (positions) => {
    const planner = new Planner(world.settings, world.map);
    const plans = positions.map((x, i) =>
      planner.replan({ ...request(hover([x, 0, 1.1], 0), i, [-5, 0, 1.1]), heading: Math.PI }),
    );
    return plans.at(-1);
  };
  expect(replanAlong([0.5, 0.5, 0.5]).verdict.reason).toMatch(/vehicle is walled in/);
  expect(replanAlong([-3, 0.5, 0.5, 0.5]).report.options[0].path.at(-1)).toEqual([-5, 0, 1.1]);
});

test("a vehicle at rest in a gap that fits the ball, but not the corridor's walls, moves on", () => {
  const world = new KnownWorld();
  for (const side of [0.7, -0.7]) world.addFence([-1, side], [0.2, side]);
  const settings = { ...world.settings, vehicle: { ...world.settings.vehicle, radius: 0.49 } };
  const { trajectory, report } = new Planner(settings, world.map).replan(
    request(hover([0, 0, 1.1], 0), 0, [5, 0, 1.1]),
  );
  expect(report.options[0].rejected[0].cause).toBe("infeasible");
  expect(endPosition(trajectory)[0]).toBeGreaterThan(0.2);
});

test("the default altitude band reaches from 0.5 m below to 1 m above", () => {
  expect(
    withAltitudeBand(settingsSchema.parse({}), [
      [0, 0, 4],
      [9, 9, 2],
    ]).planner.altitude,
  ).toEqual([1.5, 5]);
});

test.each([
  [{}, /^$/],
  [{ planner: { altitude: [2, 1] } }, /planner\.altitude.*planner\.voxel/],
  [{ planner: { innerRadius: [3, 2] } }, /innerRadius.*must not fall/],
  [{ planner: { outerRadius: 3 } }, /innerRadius.*outerRadius/],
  [{ camera: { range: 1 } }, /camera\.range.*vehicle\.radius/],
  [{ vehicle: { radius: 2.5 } }, /mapSize.*vehicle\.radius/],
  [{ planner: { voxel: 0.02 } }, /1000 × 1000 × 200 cells/],
])("contradictions in %j", (settings, message) => {
  expect(findContradictions(settingsSchema.parse(settings)).join()).toMatch(message);
});
