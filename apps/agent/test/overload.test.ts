import { pinhole } from "@goshawk/geometry";
import { createSharedMap, FusionWorker, PlanWorker } from "@goshawk/navigator";
import { halfSize } from "../src/camera/half-size.ts";
import { Guidance } from "../src/flight/guidance.ts";
import { rehearsalSettingsOf, rehearse } from "../src/threads/rehearsal.ts";
import { configWith, sequenceOf } from "./support.ts";

const POSE = { position: [0, 0, 1], orientation: [0, 0, 0, 1] };

/** Guidance over threads that answer after `delay` seconds. */
function rig(settings = {}) {
  const config = configWith({ "planner.altitude": [0.5, 2], ...settings });
  const state = { tick: 0, said: [], fusions: [], plans: [] };
  const now = () => state.tick / 100;
  let due = [];
  const thread = (jobs, answer) => ({
    run(job, done) {
      jobs.push(job);
      due.push({ since: now(), finish: () => done(answer(job)) });
    },
  });
  const threads = {
    fusion: thread(state.fusions, ({ frame }) => ({ frameTime: frame.time, heading: 0, ms: 0 })),
    plan: thread(state.plans, () => ({ isBlocked: false })),
  };
  const journal = {
    announce: (_, message) => message.includes("load") && state.said.push(message),
    noteNavigator: () => undefined,
    metrics: { addSetpoint: () => undefined },
  };
  const parts = {
    config,
    firmware: "px4",
    clock: { now },
    camera: { limitRate: (rate) => (state.frameRate = rate) },
    threads,
    journal,
    waypoints: sequenceOf([9, 0, 1]),
  };
  const guidance = new Guidance(parts, { position: POSE.position, yaw: 0 });
  guidance.go();
  const fly = (seconds, delay) => {
    state.plans.length = 0;
    for (const end = state.tick + 100 * seconds; state.tick < end; state.tick++) {
      const depth = new Float32Array(16).fill(5);
      if (state.tick % 4 === 0)
        guidance.addFrame({ kind: "depth", time: now(), pose: POSE, intrinsics: pinhole(4, 4, 1), depth });
      guidance.update();
      const ready = due.filter(({ since }) => now() - since >= delay);
      due = due.filter((job) => !ready.includes(job));
      ready.forEach(({ finish }) => finish());
    }
  };
  return { state, fly, topSpeed: config.vehicle.limits.velocity[0] };
}

const SAVINGS = ["fewer pixels", "fewer replans", "a lower speed"];

test("slow threads cost pixels, then replans, then speed, and each comes back in turn", () => {
  const { state, fly, topSpeed } = rig();
  const now = () => [state.plans.length, state.fusions.at(-1).fewerPixels, state.plans.at(-1).speedLimit];
  fly(3, 0.02);
  expect(state.said).toEqual([]);
  fly(5, 0.1);
  expect(state.said).toEqual(SAVINGS.map((saving) => `overloaded: ${saving}`));
  fly(2, 0);
  expect(now()).toEqual([expect.closeTo(30, -0.6), true, topSpeed / 2]);
  expect(state.frameRate).toBe(10);
  fly(15, 0);
  expect(state.said.slice(3)).toEqual(
    ["full speed", "all replans", "all pixels"].map((what) => `less load: ${what} again`),
  );
  fly(2, 0);
  expect(now()).toEqual([expect.closeTo(60, -0.6), false, undefined]);
  expect(state.frameRate).toBe(Infinity);
});

test.each([
  [{}, 3],
  [{ "camera.preset": "mid360" }, 2],
])("a job that hangs brings every saving before it stops the flight (%j)", (settings, count) => {
  const { state, fly } = rig(settings);
  fly(0.9, Infinity);
  expect(state.said).toEqual(SAVINGS.slice(-count).map((saving) => `overloaded: ${saving}`));
});

test("a halved image keeps each nearest return, and shows open space only where all four pixels do", () => {
  const I = Infinity;
  const rows = [
    [I, 3, I, I, 0, I, NaN, -I, 7],
    [2, 0, I, I, I, I, 0, I, -I],
  ];
  const { depth, intrinsics } = halfSize({
    intrinsics: pinhole(9, 2, 1),
    depth: Float32Array.from(rows.flat()),
  });
  expect([...depth]).toEqual([2, I, 0, -I, 7]);
  // The first new pixel looks between the first two old ones.
  expect(intrinsics.cx / intrinsics.fx).toBeCloseTo(3.5 / pinhole(9, 2, 1).fx, 12);
});

test.each([{}, { "camera.preset": "d435" }, { "camera.preset": "mid360" }])(
  "the rehearsal sets off whatever the user's fence, and ends when it is called off (%j)",
  async (camera) => {
    const fence = {
      "planner.altitude": [50, 60],
      "planner.geofence": [
        [90, 90],
        [99, 90],
        [99, 99],
      ],
    };
    const settings = rehearsalSettingsOf(configWith({ ...camera, ...fence }));
    const map = createSharedMap(settings);
    const [fusion, planner] = [new FusionWorker(settings, map), new PlanWorker(settings, map)];
    const plans = [];
    const workers = {
      fuse: (job, done) => done(fusion.run(job)),
      plan: (job, done) => done(plans[plans.push(planner.run(job)) - 1]),
    };
    expect(await rehearse(settings, workers, () => plans.length === 4)).toBe(false);
    expect(plans.some(({ trajectory }) => trajectory !== undefined)).toBe(true);
  },
);
