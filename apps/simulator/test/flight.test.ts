import { resolveConfig, setting } from "@goshawk/config";
import { norm, transformPoint } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import { World } from "@goshawk/world";
import fc from "fast-check";
import { ClearanceGauge } from "../src/flight/clearance.ts";
import { Judge } from "../src/flight/judge.ts";
import { spreadOf } from "../src/flight/summary.ts";
import { VirtualWorkers } from "../src/flight/virtual-workers.ts";
import { SimulatedVehicle, simulateFlight } from "../src/flight/index.ts";

const world = new World([{ name: "ball", shapes: [{ kind: "sphere", centre: [3, 0, 1], radius: 0.5 }] }]);
const light = {
  values: { camera: { width: 32, height: 24 }, planner: { voxel: 0.2, mapSize: [8, 8, 3] } },
  locate: () => "test",
};

function fly(simulator: object, { seed = 0, timeout = 0.6, goal = [6, 0, 1] } = {}) {
  const record = { samples: [], frames: [] };
  const config = resolveConfig([light, setting("simulator", simulator, "test")]);
  const summary = simulateFlight(world, { start: [0, 0, 1], goal, seed, timeout }, config, {
    onSample: (sample) => record.samples.push(sample),
    onFrame: ({ time, depth }) => record.frames.push({ time, depth: depth.join() }),
  });
  return { ...record, summary };
}

test("SIM-4: the same seed gives the same flight, and another seed other flaws", () => {
  const flaws = { dropouts: 0.05, droppedFrames: 0.2, wind: { gust: 1 }, stateNoise: { position: 0.01 } };
  checkProperty(
    fc.nat(),
    (seed, reach) => {
      const [first, again, other] = [seed, seed, seed + 1].map((seed) => fly(flaws, { seed }));
      reach("under way", first.samples.at(-1).setpoint.position[0] > 0);
      reach("frame dropped", first.frames.length < 18);
      expect(JSON.stringify([again.samples, again.frames])).toBe(
        JSON.stringify([first.samples, first.frames]),
      );
      expect(other.samples.at(-1).state).not.toEqual(first.samples.at(-1).state);
      expect(other.frames).not.toEqual(first.frames);
    },
    { runs: 4, reach: { "under way": 0.5, "frame dropped": 0.25 } },
  );
});

test("SIM-3: in flight, a lidar's sweeps arrive at its rate with their points on the true surfaces", () => {
  const lidar = { lidar: { elevation: [-40, 40] }, rate: 10 };
  const config = resolveConfig([
    light,
    setting("camera", lidar, "test"),
    setting("simulator.lidar.beams", 5000, "test"),
    setting("simulator.wind.gust", 3, "test"),
  ]);
  checkProperty(
    fc.tuple(fc.nat(), real(1, 3)),
    ([seed, y], reach) => {
      const times: number[] = [];
      simulateFlight(world, { start: [0, 0, 1], goal: [6, y, 1], seed, timeout: 1.55 }, config, {
        onSample: ({ state }) => reach("under way", norm(state.velocity) > 0.5),
        onFrame(frame) {
          if (frame.kind !== "cloud") return;
          const { time, pose, points } = frame;
          times.push(time);
          expect(points.length).toBeGreaterThan(0);
          for (let at = 0; at < points.length; at += 3) {
            const point = transformPoint(pose, [points[at], points[at + 1], points[at + 2]]);
            expect(Math.abs(world.distance(point))).toBeLessThan(0.005);
          }
        },
      });
      expect(times).toEqual(Array.from({ length: 15 }, (_, n) => expect.closeTo((n + 1) / 10, 2)));
    },
    { runs: 3, reach: { "under way": 0.5 } },
  );
});

test("SIM-5: fusions and replans take their virtual time", () => {
  /** For each job, how many samples were taken while it was under way. */
  function durations(delays: object) {
    const seen = { fuse: [], plan: [] };
    let samples = 0;
    for (const method of ["fuse", "plan"]) {
      const original = VirtualWorkers.prototype[method];
      jest.spyOn(VirtualWorkers.prototype, method).mockImplementation(function (job, done) {
        const before = samples;
        original.call(this, job, (result) => {
          seen[method].push(samples - before);
          done(result);
        });
      });
    }
    const mission = { start: [0, 0, 1], goal: [6, 0, 1], seed: 0, timeout: 0.6 };
    const config = resolveConfig([light, setting("simulator", delays, "test")]);
    simulateFlight(world, mission, config, { onSample: () => samples++ });
    jest.restoreAllMocks();
    return seen;
  }
  const hundredths = fc.integer({ min: 1, max: 15 });
  checkProperty(
    fc.tuple(hundredths, hundredths),
    ([fusion, replan], reach) => {
      const { fuse, plan } = durations({ fusionTime: fusion / 100, replanTime: replan / 100 });
      reach("slower than frames come", fusion > 3);
      expect(new Set(fuse)).toEqual(new Set([fusion]));
      expect(new Set(plan)).toEqual(new Set([replan]));
    },
    { runs: 15, reach: { "slower than frames come": 0.25 } },
  );
});

test("SIM-8: a contact that lasts a single step is a collision", () => {
  checkProperty(
    fc.noBias(fc.integer({ min: 1, max: 50 })),
    (touchesAt, reach) => {
      const trueState = Object.getOwnPropertyDescriptor(SimulatedVehicle.prototype, "state").get;
      const { mock } = jest.spyOn(SimulatedVehicle.prototype, "step");
      jest.spyOn(SimulatedVehicle.prototype, "state", "get").mockImplementation(function () {
        const state = trueState.call(this);
        return mock.calls.length === touchesAt ? { ...state, position: [2.25, 0, 1] } : state;
      });
      const { summary } = fly({}, { timeout: 0.12 });
      jest.restoreAllMocks();
      reach("between samples", touchesAt % 5 !== 0);
      expect(summary).toMatchObject({ outcome: "collided", minClearance: 0.25 });
    },
    { runs: 8, reach: { "between samples": 0.5 } },
  );
});

test("a goal inside an obstacle is for the planner to find out", () => {
  const { summary, samples } = fly({}, { goal: [3, 0, 1], timeout: 60 });
  expect(summary.outcome).toBe("unreachable");
  expect(Math.hypot(...samples.at(-1).state.velocity)).toBeLessThan(0.05);
});

test("without frames the flight is stalled, and says why", () => {
  const { summary } = fly({ droppedFrames: 1 }, { timeout: 60 });
  expect(summary).toMatchObject({
    outcome: "stalled",
    reason: expect.stringContaining("no depth"),
    distance: 0,
  });
});

describe("the judge goes by the true state", () => {
  const verdict = (phase: string, { time = 1, x = 6, speed = 0, clearance = 1 }) =>
    new Judge(world, { goal: [6, 0, 1], radius: 0.3, timeout: 50 }).verdict(
      { time, clearance, state: { position: [x, 0, 1], velocity: [speed, 0, 0] } },
      { phase, reason: "its reason" },
    );

  test.each([
    ["reached", { x: 5.81 }, "reached"],
    ["reached", { speed: 0.2 }, undefined],
    ["reached", { speed: 0.05, time: 4 }, "reached"],
    ["reached", { x: 5.79 }, undefined],
    ["reached", { x: 5.79, time: 4 }, "stalled"],
    ["reached", { clearance: 0.29 }, "collided"],
    ["flying", {}, undefined],
    ["stopping", { x: 0 }, undefined],
    ["unreachable", { x: 0, speed: 0.2 }, undefined],
    ["unreachable", { x: 0 }, "unreachable"],
    ["flying", { x: 0, time: 50 }, "timeout"],
  ])("%s with %j is %s", (phase, state, outcome) => {
    expect(verdict(phase, state)?.outcome).toBe(outcome);
  });
});

test("a touch between two samples is a collision", () => {
  const gauge = new ClearanceGauge(world, 0.1);
  expect(gauge.measure([2.8, 0.59, 1])).toBeGreaterThan(0.1);
  for (const x of [2.9, 3, 3.1]) gauge.pass([x, 0.59, 1]);
  expect(gauge.measure([3.2, 0.59, 1])).toBeCloseTo(0.09, 9);
});

test("percentiles are by nearest rank", () => {
  expect(spreadOf(Array.from({ length: 200 }, (_, i) => 200 - i))).toEqual({
    median: 100,
    p99: 198,
    max: 200,
  });
});
