import { transformPoint } from "@goshawk/geometry";
import { Lidar } from "@goshawk/sensors";
import { checkProperty } from "@goshawk/testing";
import { generateWorld } from "@goshawk/world";
import fc from "fast-check";
import { checkScene } from "../src/preflight/scene.ts";
import { checkFrames } from "../src/preflight/sensor-checks.ts";
import { filmed, shots, withPoints, type Shot } from "./footage.ts";
import { configWith } from "./support.ts";

const CLOUDS = ["stereo cloud", "scattered", "rings"] as const;
const HOVER: Shot = { sensor: "stereo", place: "forest", height: 1.5, tilt: 10, away: 0, seed: 1 };

const flaws = (findings) =>
  findings
    .filter(({ level }) => level === "warning" || level === "error")
    .map(({ level, message, remedy }) => `${level}: ${message}. ${remedy}`);

const scaled = (frame, gain: number) =>
  frame.kind === "depth"
    ? { ...frame, depth: frame.depth.map((depth: number) => gain * depth) }
    : withPoints(frame, ([x, y, z]) => [gain * x, gain * y, gain * z]);

function flawsOf(shot: Partial<Shot>, settings = {}, change = (frame) => frame) {
  const { config, frames, stance } = filmed({ ...HOVER, ...shot }, settings);
  return flaws(checkFrames(config, frames.map(change), stance, !stance.isOnGround).findings);
}

test("FRAME-4: a good sensor that is rightly configured draws no warning and no mask", () => {
  checkProperty(
    shots(),
    (shot, reach) => {
      const { config, frames, stance } = filmed(shot);
      const { findings, mask } = checkFrames(config, frames, stance, !stance.isOnGround);
      expect([flaws(findings), mask]).toEqual([[], undefined]);
      reach("tilted on the ground", shot.tilt > 0 && stance.isOnGround);
      reach("under a blank sky", shot.place !== "room" && shot.sensor !== "ideal");
    },
    { runs: 40, reach: { "tilted on the ground": 0.08, "under a blank sky": 0.3 } },
  );
});

test("FRAME-5: hovering over open ground, depths that are four times too large or too small are named", () => {
  checkProperty(
    fc.tuple(shots(undefined, [1.8, 2.5]), fc.constantFrom(4, 0.25)),
    ([shot, gain], reach) => {
      const { config, frames, stance } = filmed({ ...shot, place: "field" }, {}, undefined, 1);
      const expected =
        gain > 1
          ? /^error: .*(times too large|like millimetres).*metres/
          : /^warning: .*times too small.*metres/;
      expect(flaws(checkScene(config, scaled(frames[0], gain), stance))[0]).toMatch(expected);
      reach("a lidar", config.camera.lidar !== undefined);
      reach("too small", gain < 1);
    },
    { runs: 30, reach: { "a lidar": 0.15, "too small": 0.25 } },
  );
});

test("FRAME-6: a cloud in the wrong axes is refused with the right ones, and so is one in the world frame from a hover outdoors", () => {
  checkProperty(
    shots(CLOUDS, [1.5, 2.5]),
    (shot, reach) => {
      const { config, frames, stance, pose } = filmed(shot, {}, undefined, 1);
      const judge = (change, wasOptical = false) =>
        flaws(checkScene(config, { ...withPoints(frames[0], change), wasOptical }, stance)).join();
      expect(judge(([x, y, z]) => [-y, -z, x])).toMatch(/^error: .*Set agent.ros.cloudAxes to optical/);
      expect(judge(([x, y, z]) => [z, -x, -y], true)).toMatch(/^error: .*Set agent.ros.cloudAxes to body/);
      if (shot.place === "room") return;
      expect(judge((point) => transformPoint(pose, point))).toMatch(/^error: .*world frame already.*--topic/);
      reach("above the origin", shot.away === 0);
      reach("far from it", shot.away === 40);
    },
    { runs: 30, reach: { "above the origin": 0.1, "far from it": 0.1 } },
  );
});

test("a tilted Mid-360 that hovers low beside the origin is told from a cloud in the world frame", () => {
  const config = configWith({ "camera.preset": "mid360", "camera.mount.rotation": [0, 20, 0] });
  for (const seed of [6, 7, 8]) {
    const lidar = new Lidar(generateWorld("forest", seed).world, config, seed);
    const stance = { position: [-0.4, 0, 0.9], orientation: [0, 0, 0, 1], isOnGround: false };
    const [, frame] = [0, 0.15].map((time) => lidar.capture(time, stance));
    const judge = (change) =>
      flaws(checkScene(config, { ...withPoints(frame, change), frameId: "l" }, stance)).join();
    expect(judge((point) => point)).toBe("");
    expect(judge((point) => transformPoint(frame.pose, point))).toMatch(/world frame already/);
  }
});

test("the ground may be elsewhere than the origin, if that is said", () => {
  const large = (frame) => scaled(frame, 4);
  expect(flawsOf({}, {}, large)).toEqual([expect.stringMatching(/floor appears [56].*groundHeight to -4/)]);
  expect(flawsOf({}, { "agent.preflight.groundHeight": -4.5 }, large)).toEqual([]);
  expect(flawsOf({ height: 0.15 }, {}, large)).toEqual([
    expect.stringMatching(/^error: .*stands on the ground/),
  ]);
  expect(flawsOf({ height: 0.15 }, { "agent.preflight.groundHeight": -0.6 }, large)).toEqual([]);
});

const lidar = (view: object) => ({ "camera.lidar": view });
const FREE = { "agent.ros.nan": "free" };

test.each([
  ["stereo", { "camera.noise": 0 }, {}, /^warning: the returns are noisy/],
  ["stereo cloud", { "camera.noise": 0 }, {}, /^warning: the returns are noisy/],
  ["rings", { "camera.rangeNoise": 0 }, {}, /^warning: the returns are noisy/],
  ["stereo", FREE, {}, /^error: free is set, but the noise is that of a real camera/],
  ["ideal", { ...FREE, "camera.noise": 0.005 }, {}, /^warning: free is set, but camera.noise/],
  ["stereo", FREE, { encoding: "16UC1" }, /^warning: free does nothing for 16UC1/],
  ["rings", FREE, {}, /^warning: free does nothing for a cloud/],
  ["rings", {}, { frameId: "uav1/odom" }, /^error: the cloud is already in the world frame "uav1\/odom"/],
  ["rings", {}, { offsets: undefined, timeFault: "they are wild" }, /^warning: they are wild.*one clock/],

  ["rings", lidar({ elevation: [-7, 52] }), {}, /^warning: \d+% of the cloud is outside camera.lidar/],
  ["rings", lidar({ elevation: [-15, 45] }), {}, /^warning: the beams end below the top/],
  ["rings", lidar({ gap: 0.5 }), {}, /^warning: the rings are farther apart/],
  [
    "stereo cloud",
    { "camera.horizontalFov": 60 },
    {},
    /^warning: .*outside the configured view; it spans 8[67]°/,
  ],
])("%s with %j and %j is named", (sensor, settings, fields, flaw) => {
  expect(flawsOf({ sensor, place: "room" }, settings, (frame) => ({ ...frame, ...fields }))).toEqual([
    expect.stringMatching(flaw),
  ]);
});

test("a simulator's NaN may be free", () => {
  expect(flawsOf({ sensor: "ideal" }, FREE)).toEqual([]);
});

test("an all-round cloud needs camera.lidar, and that must not promise beams that would have met the floor", () => {
  const { config, frames, stance } = filmed({ ...HOVER, sensor: "rings" }, {}, undefined, 1);
  const judge = (view?: object) =>
    flaws(checkScene({ ...config, camera: { ...config.camera, lidar: view } }, frames[0], stance));
  expect(judge()).toEqual([
    expect.stringMatching(/without camera.lidar.*-15.1° to 15.1°, azimuth 3\d\d°, gap 2°/),
  ]);
  expect(judge({ elevation: [-45, 15], azimuth: 360, gap: 2 })).toEqual([
    expect.stringMatching(/the floor does not return/),
  ]);
});

test("dust in the sky is not taken for rings that are far apart", () => {
  const { config, frames, stance } = filmed(
    { ...HOVER, sensor: "scattered", place: "field", tilt: 0, height: 0.15 },
    {},
    undefined,
    1,
  );
  const sweep = {
    ...frames[0],
    points: Float32Array.from([...frames[0].points, ...frames[0].points, 2, 0, 1]),
  };
  const ring = Array.from({ length: 360 }, (_, n) => [1.4 * Math.cos(n), 1.4 * Math.sin(n), -0.17]).flat();
  expect(
    flaws(checkScene(config, { ...sweep, points: Float32Array.from([...sweep.points, ...ring]) }, stance)),
  ).toEqual([]);
});
