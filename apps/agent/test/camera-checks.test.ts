import { pinhole, quaternionFromEuler, radians, rotate } from "@goshawk/geometry";
import {
  checkRate,
  checkStamps,
  explainSilence,
  rateOf,
  withRealCamera,
} from "../src/preflight/camera-checks.ts";
import { howToChooseOdometry } from "../src/preflight/likely-topic.ts";
import { checkProvenance } from "../src/preflight/provenance.ts";
import { checkScene } from "../src/preflight/scene.ts";
import { configWith } from "./support.ts";

const intrinsics = pinhole(80, 60, radians(80));
const AIRBORNE = { position: [0, 0, 1.5], orientation: [0, 0, 0, 1], isOnGround: false };

/** What a camera that is pitched down sees of a floor `height` below it and a wall ahead. */
function view({ pitch = 0, height = 1.5, wall = Infinity, gain = 1 }) {
  const { width, fx, fy, cx, cy } = intrinsics;
  const turned = quaternionFromEuler(0, radians(pitch), 0);
  const depth = Float32Array.from({ length: 80 * 60 }, (_, pixel) => {
    const [x, , z] = rotate(turned, [1, (cx - (pixel % width)) / fx, (cy - Math.floor(pixel / width)) / fy]);
    return gain * Math.min(z < 0 ? height / -z : Infinity, wall / x);
  });
  return { kind: "depth", time: 0, frameId: "", intrinsics, depth };
}

const flaws = (findings) =>
  findings.filter(({ level }) => level !== "ok").map(({ level, message }) => `${level}: ${message}`);
const pitched = (pitch: number) => ({ "camera.mount.rotation": [0, pitch, 0] });

test.each([
  ["a level floor", {}, {}],
  ["a wall and a floor", { wall: 3 }, {}],
  ["a tilt that is configured", { pitch: 25 }, pitched(25)],
  ["open sky", { height: Infinity }, {}],
])("%s is in order", (_, scene, settings) => {
  expect(flaws(checkScene(configWith(settings), view(scene), AIRBORNE))).toEqual([]);
});

test.each([
  [{ gain: 1000 }, {}, /^error: .*looks like millimetres/],
  [{ gain: 0.001, wall: 8 }, {}, /^error: every return is within/],
  [{ gain: NaN }, {}, /^warning: the frame shows nothing/],
  [{ pitch: 25 }, {}, /^error: .*slopes by 2[456]°/],
  [{ pitch: 15 }, pitched(-15), /^error: .*slopes by (29|30|31)°/],
  [{}, { "camera.mount.position": [10, 0, 0] }, /^error: the camera is 10 m from the centre/],
  [{}, { "camera.mount.rotation": [-90, 0, -90] }, /^error: the way straight ahead is out/],
  [{ wall: 0.1 }, {}, /^warning: the frame shows nothing beyond the vehicle/],
  [{}, { "camera.preset": "mid360" }, /^error: camera.lidar is set, but the topic has depth images/],
])("%j with %j is caught", (scene, settings, flaw) => {
  expect(flaws(checkScene(configWith(settings), view(scene), AIRBORNE))).toEqual([
    expect.stringMatching(flaw),
  ]);
});

test("a camera that is upside down puts the walls beneath the ground", () => {
  const reading = view({ height: 0.1, wall: 4 });
  const judge = () => flaws(checkScene(configWith(), reading, { ...AIRBORNE, isOnGround: true }));
  expect(judge()).toEqual([]);
  reading.depth.reverse();
  expect(judge()).toEqual([expect.stringMatching(/^error: .*beneath the ground/)]);
});

test.each([
  [{}, []],
  [{ rate: 6 }, [/^warning: 80×60 depth at 6.0 Hz/]],
  [{ rate: 2 }, [/^error: .*needs 4.0 Hz/]],
  [{ age: 3600 }, [/^error: offset: frames arrive 3600.000 s after/]],
  [{ age: -0.5 }, [/^error: offset: .*0.500 s in the future/]],
  [{ stampsAdvance: false }, [/^error: .*do not advance/]],
])("a stream with %j", (change, expected) => {
  const footage = { last: view({}), rate: 30, age: 0.04, stampsAdvance: true, ...change };
  const findings = [checkRate(configWith(), footage), checkStamps(configWith(), footage)];
  expect(flaws(findings)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("a missing topic lists those there are", () => {
  const topics = [
    { name: "/camera/depth/image_rect_row", type: "sensor_msgs/Image" },
    { name: "/tf", type: "tf2_msgs/TFMessage" },
  ];
  expect(explainSilence(configWith(), topics, undefined)).toMatchObject({
    message: "no such topic: /camera/depth/image_rect_raw",
    remedy: expect.stringMatching(/Did you mean --topic \S+_row\?.*_row \(sensor_msgs\/Image\), \/tf/),
  });
});

const topicsOf = (type: string, ...names: string[]) => names.map((name) => ({ name, type }));
const REALSENSE = [
  ...topicsOf(
    "sensor_msgs/Image",
    ...["color/image_raw", "aligned_depth_to_color/image_raw", "depth/image_rect_raw"].map(
      (name) => `/d455/d455/${name}`,
    ),
  ),
  ...topicsOf("sensor_msgs/PointCloud2", "/d455/d455/depth/color/points"),
];
const COMPRESSED = topicsOf(
  "sensor_msgs/CompressedImage",
  ...["rgb/compressedDepth", "depth/compressed", "depth/image/compressedDepth"].map((name) => `/oak/${name}`),
);
const ODOMETRY_CLOUDS = topicsOf(
  "sensor_msgs/PointCloud2",
  "/Laser_map",
  "/cloud_effected",
  "/cloud_registered",
);
const LIVOX = topicsOf("livox_ros_driver2/CustomMsg", "/livox/lidar_192_168_1_3");

test.each([
  [
    [...REALSENSE, ...COMPRESSED, ...LIVOX],
    {},
    /--topic \/d455\/d455\/depth\/image_rect_raw\?.*"topic: \/d455/,
  ],
  [COMPRESSED, {}, /--topic \/oak\/depth\/image\/compressedDepth\?/],
  [[...ODOMETRY_CLOUDS, ...LIVOX], {}, /--topic \/livox\/lidar_192_168_1_3 --camera mid360\?/],
  [[...COMPRESSED, ...ODOMETRY_CLOUDS], { "camera.preset": "mid360" }, /--topic \/cloud_registered\?/],
  [
    topicsOf("sensor_msgs/Image", "/camera/color/image_rect_raw", "/depth two"),
    {},
    /^Start the camera's driver/,
  ],
])("the likely topic is offered to paste (%#)", (topics, settings, remedy) => {
  expect(explainSilence(configWith(settings), topics, undefined).remedy).toMatch(remedy);
});

test("a cloud in a world frame is offered the odometries that there are", () => {
  expect(howToChooseOdometry(configWith(), topicsOf("nav_msgs/Odometry", "/aft_mapped_to_init"))).toMatch(
    "--set agent.ros.odometryTopic=/aft_mapped_to_init",
  );
});

test.each([
  [{}, [0, 20, 0], []],
  [pitched(21), [0, 21, 0], []],
  [pitched(10), [0, 10, 0], [/^warning: .* rotation 0,20,0, but the flight uses camera.mount/]],
  [{ "agent.ros.mountFromTf": false }, [0, 0, 0], []],
])("with %j and a tilt of 20° on /tf_static, the flight uses %j", (settings, rotation, expected) => {
  const last = {
    ...view({}),
    mount: { position: [0, 0, 0], orientation: quaternionFromEuler(0, radians(20), 0) },
  };
  const config = withRealCamera(configWith(settings), { last });
  expect(config.camera.mount.rotation).toEqual(rotation);
  expect(flaws(checkProvenance(config, last))).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
});

test("the planner is given the real field of view", () => {
  expect(withRealCamera(configWith(), { last: view({}) }).camera).toMatchObject({
    width: 80,
    horizontalFov: expect.closeTo(80, 9),
  });
});

test("a view that is cropped on one side, with oblong pixels, counts for what it shows on both", () => {
  const last = { ...view({}), intrinsics: { width: 80, height: 60, fx: 30, fy: 60, cx: 29.5, cy: 29.5 } };
  expect(withRealCamera(configWith(), { last }).camera).toMatchObject({
    width: 80,
    height: 40,
    horizontalFov: expect.closeTo(90, 9),
  });
});

test("one lost sweep does not make a lidar slow, but two do", () => {
  const ticks = Array.from({ length: 12 }, (_, tick) => ({ time: tick / 10, arrivedAt: 7 + tick / 10 }));
  expect(rateOf(ticks.toSpliced(4, 1))).toBeCloseTo(10);
  expect(rateOf(ticks.toSpliced(4, 2))).toBeLessThan(9.1);
});

test("a tilt is judged by the camera's real view, and refused with one that would work", () => {
  const narrow = { ...view({ pitch: 20 }), intrinsics: pinhole(80, 60, radians(50)) };
  expect(
    flaws(checkScene(withRealCamera(configWith(pitched(20)), { last: narrow }), narrow, undefined)),
  ).toEqual([expect.stringMatching(/^error: .*could not move; a tilt of -?\d+° would work/)]);
});
