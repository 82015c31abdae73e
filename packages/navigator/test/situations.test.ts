import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { distance, pathLength } from "@goshawk/geometry";
import { startBubbleOf } from "@goshawk/planner";
import { createSharedMap, Navigator } from "../src/index.ts";
import { box, pillar, Rig, wall } from "./rig.ts";

const START = [0, 0, 1];
const room = (x, y, half) =>
  [-half, half].flatMap((side) => [
    wall(x + side, y - half, x + side, y + half),
    wall(x - half, y + side, x + half, y + side),
  ]);
const corridor = [wall(-2, -2, 16, -2), wall(-2, 2, 16, 2), wall(-2, -2, -2, 2), wall(16, -2, 16, 2)];
const flown = (rig) => pathLength(rig.setpoints.map(({ position }) => position));

function fly(boxes, goal, options?, start = START) {
  const rig = new Rig(start, goal, options);
  rig.boxes = boxes;
  rig.fly(240);
  expect(rig.clearance).toBeGreaterThan(rig.settings.vehicle.radius);
  expect(rig.last.velocity).toEqual([0, 0, 0]);
  return rig;
}

describe.each(["paper", "agile"])("%s reaches the goal", (profile) => {
  test.each([
    ["in empty space", [], [12, 0, 1], 12.1],
    ["behind it", [], [-6, 0.5, 1], 6.5],
    ["past a pillar dead ahead, without dithering", [pillar(6, 0, 0.8)], [12, 0, 1], 13.6],
    ["straight above", [], [0, 0, 3], 13],
    ["between poles thinner than a voxel", [-1.5, 0, 1.5].map((y) => pillar(5, y, 0.06)), [9, 0, 1], 10],
    ["round a wall beside the start that it has never seen", [wall(-0.4, 0.7, 0.4, 0.7)], [0, 4, 1], 7],
    ["from closer to a pillar than the margin", [pillar(0.85, 0, 0.5)], [5, 0, 1], 9],
  ])("%s", (_, boxes, goal, longest) => {
    const rig = fly(boxes, goal, { planner: { profile } });
    expect(rig.navigator.status.phase).toBe("reached");
    expect(distance(rig.last.position, goal)).toBeLessThan(0.15);
    expect(flown(rig)).toBeLessThan(longest);
  });
});

test("goes over a wall and under a beam", () => {
  const rig = fly(
    [...corridor, box([5, -2, -9], [5.3, 2, 1.6]), box([10, -2, 1.8], [10.3, 2, 9])],
    [14, 0, 1],
    { planner: { altitude: [0.5, 3.5] } },
  );
  expect(rig.navigator.status.phase).toBe("reached");
});

test("a dead end larger than the map is left by memory, and stalls a flight without one", () => {
  const trap = [wall(18, -8, 18, 8), wall(2, -8, 18, -8), wall(2, 8, 18, 8)];
  expect(fly(trap, [23, 0, 1]).navigator.status.phase).toBe("reached");
  const forgetful = fly(trap, [23, 0, 1], { planner: { memorySize: 0, patience: 8 } });
  expect(forgetful.navigator.status).toEqual({
    phase: "stalled",
    reason: expect.stringMatching(/no headway.*planner\.memorySize/),
  });
});

test("flies the same far from the origin", () => {
  const rig = fly([pillar(4e5 + 5, -5e6, 0.8)], [4e5 + 10, -5e6, 301], {}, [4e5, -5e6, 301]);
  expect(rig.navigator.status.phase).toBe("reached");
  expect(flown(rig)).toBeLessThan(11.5);
});

test.each([
  ["a goal inside an obstacle", [pillar(6, 0, 1)], [6, 0, 1], /goal is inside an obstacle/],
  ["a goal against a wall", [wall(5, -3, 5, 3)], [4.85, 0, 1], /goal is inside an obstacle, or within/],
  ["a sealed room around the goal", room(7, 0, 2), [7, 0, 1], /goal is .*walled in/],
  [
    "a gap narrower than the vehicle",
    [...room(0, 0, 3).toSpliced(2, 1), wall(3, -3, 3, -0.35), wall(3, 0.35, 3, 3)],
    [8, 0, 1],
    /vehicle is walled in.*narrower than the vehicle.*vehicle\.radius/,
  ],
])("%s is unreachable, and says so", (_, boxes, goal, reason) => {
  expect(fly(boxes, goal).navigator.status).toEqual({
    phase: "unreachable",
    reason: expect.stringMatching(reason),
  });
});

test.each([
  ["no frames", () => undefined, /no depth data/],
  ["only invalid pixels", (frame) => (frame.depth.fill(NaN), frame), /no depth data/],
  ["only a few valid pixels", (frame) => (frame.depth.fill(NaN, 5), frame), /unknown space all round/],
])("with %s it stalls near the start, and says why", (_, spoil, reason) => {
  const rig = new Rig(START, [9, 0, 1], { planner: { patience: 6 } });
  const { camera } = rig;
  rig.camera = (setpoint) => spoil(camera(setpoint));
  expect(rig.fly(60).navigator.status).toEqual({ phase: "stalled", reason: expect.stringMatching(reason) });
  expect(distance(rig.last.position, START)).toBeLessThan(startBubbleOf(rig.settings).radius - 0.3);
});

test("a planner that is always slower than the lookahead still flies", () => {
  const rig = new Rig(START, [8, 0, 1]);
  rig.delay = () => 7;
  expect(rig.fly(30).navigator.status.phase).toBe("reached");
  expect(rig.warnings("late").length).toBeLessThan(3);
});

test("a goal that changes faster than the replans is followed", () => {
  const rig = new Rig(START, [8, 0, 1]);
  rig.fly(4, () => (rig.navigator.setGoal([8, rig.setpoints.length / 1000, 1]), false));
  expect(rig.last.position[0]).toBeGreaterThan(7);
});

test("bad arguments are refused by name", () => {
  const { navigator, settings, workers } = new Rig(START, [8, 0, 1]).fly(0.1);
  expect(() => navigator.setGoal([1, 1, 9])).toThrow(/1, 1, 9.*planner\.altitude/);
  expect(() => navigator.setGoal([NaN, 1, 1])).toThrow(/NaN/);
  expect(() => navigator.update(0)).toThrow(/time went from/);
  expect(() => new Navigator(settings, { time: 0, position: [0, NaN, 0], yaw: 0 }, workers)).toThrow(
    /must be finite/,
  );
  expect(() => createSharedMap({ ...settings, camera: { ...settings.camera, minRange: 7 } })).toThrow(
    /camera\.minRange.*camera\.range/,
  );
});

test("NAV-9: wherever it lies on the grid, a door that is a voxel and a half wider than the ball is flown through", () => {
  checkProperty(
    fc.noShrink(fc.noBias(fc.tuple(real(2.5, 3), real(-0.8, 0.8), real(0.2, 0.4)))),
    ([ahead, middle, radius]) => {
      const half = 1.01 * (radius + 0.1) + 0.75 * 0.15;
      const rig = new Rig([0, 0, 1], [5, 0, 1], { vehicle: { radius } });
      rig.boxes = [wall(ahead, -40, ahead, middle - half - 0.1), wall(ahead, middle + half + 0.1, ahead, 40)];
      expect(rig.fly(10).navigator.status.phase).toBe("reached");
      expect(rig.clearance).toBeGreaterThan(radius + 0.08);
    },
    { runs: 8 },
  );
});

describe.each(["paper", "agile"])("%s", (profile) => {
  test("goes round a wall by the longer side, which is inside the geofence", () => {
    const geofence = [
      [-2, -1.5],
      [12, -1.5],
      [12, 6],
      [-2, 6],
    ];
    const rig = fly([wall(4, -1.2, 4, 3)], [8, 0, 1], { planner: { profile, geofence } });
    expect(rig.navigator.status.phase).toBe("reached");
    expect(Math.min(...rig.setpoints.map(({ position }) => position[1]))).toBeGreaterThan(-1.4);
  });

  test("brakes down to a speed limit that is given in flight, and keeps it", () => {
    const rig = new Rig(START, [16, 9, 1], { planner: { profile } });
    const speeds = (from) =>
      rig.setpoints.filter(({ time }) => time > from).map(({ velocity: [x, y] }) => Math.hypot(x, y));
    rig.fly(2.5).navigator.limitSpeed(1.5);
    expect(rig.fly(60).navigator.status.phase).toBe("reached");
    expect(Math.max(...speeds(0))).toBeGreaterThan(2.2);
    expect(Math.max(...speeds(5))).toBeLessThan(1.501);
    expect(Math.max(...speeds(5))).toBeGreaterThan(1);
  });
});

test("a vehicle whose margin grows with speed stops with room to set off again", () => {
  const vehicle = { marginGrowth: { speed: 0.15, acceleration: 0.05 } };
  const rig = fly([wall(4.1, -9, 4.1, 9)], [3.9, 0, 1], { vehicle });
  const { radius, margin } = rig.settings.vehicle;
  expect(rig.last.position[0]).toBeGreaterThan(3.2);
  expect(rig.clearance).toBeGreaterThan(radius + margin + 0.1);
  rig.navigator.setGoal([rig.last.position[0], 3, 1]);
  expect(rig.fly(10).navigator.status.phase).toBe("reached");
});

test.each([0, 0.3])(
  "a camera that sees 17° upward finds its way up through a stairwell, from y = %d",
  (y) => {
    const slab = (x0, y0, x1, y1) => box([x0, y0, 2.4], [x1, y1, 2.6]);
    const ceiling = [slab(-2, -2, 16, 0), slab(-2, 0, 4, 2), slab(10, 0, 16, 2)];
    const options = { camera: { height: 20 }, planner: { altitude: [0.8, 3.8], mapSize: [12, 12, 6] } };
    const rig = fly([...corridor, ...ceiling], [1, -1, 3.4], options, [0, y, 1.2]);
    expect(rig.navigator.status.phase).toBe("reached");
    expect(rig.last.time).toBeLessThan(120);
  },
);
