import { distance, norm, wrapAngle } from "@goshawk/geometry";
import { endTime, stateAt } from "@goshawk/primitives";
import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { box, distanceToBoxes, pillar, Rig, STEP } from "./rig.ts";

const START = [0, 0, 1];
const profile = fc.constantFrom("paper", "agile");
const limits = fc.record({ velocity: real(1.5, 8), acceleration: real(2, 10), jerk: real(6, 40) });

function clutter(random) {
  const boxes = Array.from({ length: 22 }, () => {
    const [x, y, half] = [20 * random() - 10, 20 * random() - 10, 0.1 + 0.7 * random()];
    const low = random() < 0.3 ? 2 * random() : -1;
    return box([x - half, y - half, low], [x + half, y + half, low + 1 + 4 * random()]);
  });
  return [box([-99, -99, -1], [99, 99, 0]), ...boxes.filter((one) => distanceToBoxes([one], START) > 1.2)];
}

/** The distance from a point to the nearest unknown voxel and the nearest occupied quarter, by looking at every voxel around it. */
function distancesIn(map, point, reach) {
  const found = { occupied: reach, unknown: reach };
  const [low, high] = [-reach, reach].map((offset) => map.cellAt(point.map((value) => value + offset)));
  const gap = (cell, axis, edge = 1) =>
    Math.max(cell * map.voxel - point[axis], point[axis] - (cell + edge) * map.voxel, 0);
  for (let i = low[0]; i <= high[0]; i++) {
    for (let j = low[1]; j <= high[1]; j++) {
      for (let k = low[2]; k <= high[2]; k++) {
        const state = map.stateOf([i, j, k]);
        if (state === "unknown")
          found.unknown = Math.min(found.unknown, Math.hypot(gap(i, 0), gap(j, 1), gap(k, 2)));
        for (let n = 0, shape = map.shapeOf(i, j, k); n < 64 && state === "occupied"; n++) {
          if (!((shape >> (n & 15)) & (shape >> (16 + (n >> 4))) & 1)) continue;
          const gaps = [i + (n & 3) / 4, j + ((n >> 2) & 3) / 4, k + (n >> 4) / 4].map((min, axis) =>
            gap(min, axis, 1 / 4),
          );
          found.occupied = Math.min(found.occupied, Math.hypot(...gaps));
        }
      }
    }
  }
  return found;
}

function expectSmoothWithinLimits({ setpoints, settings }) {
  const { limits: bounds, descentAcceleration, yawRate } = settings.vehicle;
  let series = setpoints.map(({ position }) => position);
  for (const limit of [bounds.velocity, bounds.acceleration, bounds.jerk]) {
    series = series
      .slice(1)
      .map((value, i) => value.map((component, axis) => (component - series[i][axis]) / STEP));
    expect(Math.max(...series.flat().map(Math.abs))).toBeLessThanOrEqual(limit[0] * 1.0001);
  }
  expect(Math.min(...setpoints.map(({ acceleration }) => acceleration[2]))).toBeGreaterThanOrEqual(
    -descentAcceleration * 1.0001,
  );
  const turns = setpoints.slice(1).map(({ yaw }, i) => Math.abs(wrapAngle(yaw - setpoints[i].yaw)));
  expect(Math.max(...turns)).toBeLessThanOrEqual(yawRate * STEP * 1.0001);
}

test("NAV-1: in random worlds, every committed trajectory meets the safety contract", () => {
  const cases = fc.noShrink(fc.tuple(fc.noBias(fc.nat()), profile, limits, real(0.15, 0.45)));
  checkProperty(
    cases,
    ([seed, name, bounds, radius], reach) => {
      const random = seededRandom(seed);
      const somewhere = () =>
        ((angle) => [9 * Math.cos(angle), 9 * Math.sin(angle), 0.8 + random()])(7 * random());
      const rig = new Rig(START, somewhere(), {
        planner: { profile: name, altitude: [0.5, 2] },
        vehicle: { radius, limits: bounds },
      });
      const ball = radius + rig.settings.vehicle.margin;
      rig.boxes = clutter(random);
      rig.delay = (kind) => (random() < 0.05 ? 8 : kind === "fuse" ? 3 : 1);
      rig.onPlan = (job, { trajectory, isBlocked }) => {
        if (trajectory === undefined) return;
        const [before, after] = [job.committed, trajectory].map((one) => stateAt(one, job.time));
        const end = stateAt(trajectory, endTime(trajectory) - 1e-9);
        const jumps = ["position", "velocity", "acceleration"].map((order) =>
          distance(before[order], after[order]),
        );
        expect(Math.max(...jumps, norm(end.velocity), norm(end.acceleration))).toBeLessThan(1e-5);
        if (isBlocked) return;
        const times = Array.from(
          { length: 5 },
          (_, n) => job.time + Math.min(n * random() * 0.5, 1) * (endTime(trajectory) - job.time),
        );
        const near = times.map((time) =>
          distancesIn(rig.map, stateAt(trajectory, time).position, ball + 0.1),
        );
        reach(
          "skirts unknown space",
          near.some(({ unknown }) => unknown < ball + 0.1),
        );
        expect(Math.min(...near.map(({ unknown }) => unknown))).toBeGreaterThanOrEqual(ball);
        expect(Math.min(...near.map(({ occupied }) => occupied))).toBeGreaterThanOrEqual(
          Math.min(ball, near[0].occupied - ball / 20),
        );
      };
      rig.fly(2 + 2 * random()).navigator.setGoal(somewhere());
      rig.fly(3).navigator.stop("test over");
      rig.fly(30);
      expect(rig.navigator.status).toEqual({ phase: "stopped", reason: "test over" });
      expect(rig.last).toMatchObject({ velocity: [0, 0, 0], acceleration: [0, 0, 0] });
      expectSmoothWithinLimits(rig);
      expect(rig.clearance).toBeGreaterThan(radius);
      expect(rig.setpoints.filter(({ position }) => position[2] < 0.48 || position[2] > 2.02)).toEqual([]);
      reach("passes close", rig.clearance < ball + 0.3);
      reach("a replan is late", rig.warnings("late").length > 0);
    },
    { runs: 16, reach: { "skirts unknown space": 0.3, "passes close": 0.3, "a replan is late": 0.3 } },
  );
});

test("NAV-2: when replans are late or never return, the committed trajectory is flown to rest", () => {
  checkProperty(
    fc.noShrink(fc.tuple(profile, real(0.8, 2), fc.boolean())),
    ([name, failsAt, returns], reach) => {
      const rig = new Rig(START, [60, 0, 1], { planner: { profile: name } }).fly(failsAt);
      let committed;
      rig.onPlan = (job) => (committed ??= job.committed);
      rig.delay = (kind) => (kind === "fuse" ? 1 : returns ? 250 : Infinity);
      rig.fly(5.15);
      reach("returns late", returns);
      expect(rig.warnings("late").length).toBe(returns ? 1 : 0);
      expect(rig.last.velocity).toEqual([0, 0, 0]);
      expect(rig.last.position).toEqual(stateAt(committed, Infinity).position);
      expect(rig.last.position[0]).toBeGreaterThan(1);
    },
    { runs: 8, reach: { "returns late": 0.1 } },
  );
});

test("NAV-3: an obstacle that appears on the trajectory, and is only in unfused frames, is met with the best stop and a warning", () => {
  checkProperty(
    fc.noShrink(fc.tuple(profile, real(0.5, 0.9))),
    ([name, share]) => {
      const fly = (checkUnfusedClouds) => {
        const rig = new Rig(START, [60, 0, 1], { planner: { profile: name, checkUnfusedClouds } }).fly(2.5);
        rig.delay = (kind) => (kind === "fuse" ? Infinity : 1);
        rig.fly(0.1);
        // Too near to stop for, and too wide to swerve round.
        rig.boxes = [pillar(rig.last.position[0] + 20 + share * rig.last.velocity[0] * 0.6, 0, 20)];
        return rig.fly(2.5);
      };
      const [warned, blind] = [true, false].map(fly);
      expectSmoothWithinLimits(warned);
      expect(warned.warnings("blocked").length).toBeGreaterThan(0);
      expect(blind.warnings("blocked")).toEqual([]);
      const impact = ({ setpoints, boxes }) =>
        setpoints.find(({ position }) => position[0] > boxes[0].min[0])?.velocity[0] ?? 0;
      expect(impact(warned)).toBeLessThan(impact(blind));
    },
    { runs: 4 },
  );
});

test("NAV-4: the mapper gets the newest frame, one at a time, and every frame is released once", () => {
  checkProperty(
    fc.noShrink(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 20 }))),
    ([seed, slowest], reach) => {
      const random = seededRandom(seed);
      const rig = new Rig(START, [5, 0, 1]);
      const photograph = rig.camera;
      const taken = [];
      const { fuse } = rig.workers;
      rig.delay = () => 1 + Math.floor(slowest * random());
      rig.camera = (setpoint) =>
        taken[
          taken.push(
            photograph({ ...setpoint, time: taken.length > 0 && random() < 0.2 ? -1 : setpoint.time }),
          ) - 1
        ];
      rig.workers.fuse = (job, done) => {
        expect(rig.pending.filter(({ kind }) => kind === "fuse")).toEqual([]);
        expect(job.frame).toBe(taken.findLast(({ time }) => time >= 0));
        fuse(job, (result) => (expect(rig.released.includes(job.frame)).toBe(false), done(result)));
      };
      rig.fly(1).camera = () => undefined;
      rig.fly(1, () => false);
      reach("frames dropped", rig.fused.length < taken.filter(({ time }) => time >= 0).length);
      expect(rig.released.map((frame) => taken.indexOf(frame)).sort((a, b) => a - b)).toEqual([
        ...taken.keys(),
      ]);
    },
    { runs: 12, reach: { "frames dropped": 0.2 } },
  );
});

test("NAV-5: what only one frame saw is checked until a frame as new is fused", () => {
  checkProperty(
    fc.noShrink(fc.integer({ min: 10, max: 25 })),
    (steps) => {
      const rig = new Rig(START, [60, 0, 1], { vehicle: { limits: { velocity: 3 } } }).fly(2);
      rig.delay = (kind) => (kind === "fuse" ? Infinity : 1);
      rig.fly(0.1);
      const ahead = rig.last.position[0] + 3.3;
      rig.boxes = [pillar(ahead + 20, 0, 20)];
      rig.fly(3 * STEP).camera = () => undefined;
      const ends = [];
      rig.onPlan = (job, { trajectory }) =>
        ends.push(stateAt(trajectory ?? job.committed, Infinity).position[0]);
      rig.fly(steps * STEP);
      expect(ends.length).toBeGreaterThan(2);
      expect(Math.max(...ends.slice(1))).toBeLessThan(ahead - 0.2);
    },
    { runs: 3 },
  );
});

test("NAV-6: a vehicle that is already stopping brakes harder for an obstacle that appears", () => {
  checkProperty(
    fc.noShrink(fc.tuple(real(1.5, 2.5), real(0.05, 0.25))),
    ([stopsAt, overlap]) => {
      const rig = new Rig(START, [60, 0, 1], { vehicle: { limits: { velocity: 3 } } }).fly(stopsAt);
      let committed;
      rig.onPlan = (job) => (committed = job.committed);
      rig.navigator.stop("test");
      rig.fly(5 * STEP);
      const [end] = stateAt(committed, Infinity).position;
      const { radius, margin } = rig.settings.vehicle;
      rig.boxes = [pillar(end + radius + margin - overlap + 20, 0, 20)];
      rig.fly(5);
      expect(rig.warnings("blocked").length).toBeGreaterThan(0);
      expect(rig.last.position[0]).toBeLessThan(end - 0.01);
      expect(rig.navigator.status.phase).toBe("stopped");
      expectSmoothWithinLimits(rig);
    },
    { runs: 3 },
  );
});
