import { compress, isLoaded } from "@foxglove/wasm-zstd";
import { transformPoint, type CloudFrame } from "@goshawk/geometry";
import { checkAsyncProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openRecording, type RecordedFrame } from "../src/index.ts";
import { mcapOf } from "./mcap-file.ts";
import { cameraInfo, cloud, ENCODINGS, image, odometry, poseStamped, transform } from "./messages.ts";

const folder = mkdtempSync(join(tmpdir(), "goshawk-ros-"));
const path = join(folder, "flight one.mcap");
afterAll(() => rmSync(folder, { recursive: true }));

async function read(bytes: Uint8Array | string, options = {}) {
  writeFileSync(path, bytes);
  const problems: string[] = [];
  const recording = await openRecording(path, options, (problem) => problems.push(problem));
  const frames: RecordedFrame[] = [];
  for await (const frame of recording.frames()) frames.push(frame);
  return { frames, problems };
}

const AT_ORIGIN = [0, 0, 0, 0, 0, 0, 1];
const OPTICAL_AXES = [-0.5, 0.5, -0.5, 0.5];

test("ROS-5: a recorded point lands where it was in the world, whatever carries the poses", async () => {
  const cases = fc.record({
    encoding: fc.constantFrom(...ENCODINGS),
    carrier: fc.constantFrom("odometry", "pose", "tf"),
    axes: fc.constantFrom("lidar", "camera_optical", "map"),
    mountInTf: fc.boolean(),
    velocity: vector(-3, 3),
    turnRate: real(-2, 2),
    time: real(10, 10.5),
    seen: vector(1, 5),
  });
  await checkAsyncProperty(
    cases,
    async ({ encoding, carrier, axes, mountInTf, velocity, turnRate, time, seen }, reach) => {
      const poseAt = (t: number) => {
        const half = (turnRate * (t - 10)) / 2;
        return [...velocity.map((v) => v * (t - 10)), 0, 0, Math.sin(half), Math.cos(half)];
      };
      const carry = (t: number) =>
        ({
          odometry: odometry(encoding, t, poseAt(t)),
          pose: poseStamped(encoding, "/mavros/local_position/pose", t, poseAt(t)),
          tf: transform(encoding, t, "/map", "base_link", poseAt(t)),
        })[carrier];
      const [yaw, ahead, [x, y, z]] = [turnRate * (time - 10), seen[0] + 0.25, poseAt(time)];
      const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
      const inWorld = [x + cos * ahead - sin * seen[1], y + sin * ahead + cos * seen[1], z + seen[2]];
      const stored = { lidar: seen, camera_optical: [-seen[1], -seen[2], seen[0]], map: inWorld }[axes];
      const tied = axes !== "map" && (mountInTf || carrier === "tf");
      const mount = [0.25, 0, 0, ...(axes === "lidar" ? [0, 0, 0, 1] : OPTICAL_AXES)];
      const messages = [
        poseStamped(encoding, "/move_base_simple/goal", 10, AT_ORIGIN),
        carry(10),
        cloud(encoding, { time, frameId: axes, data: new Uint8Array(Float32Array.from(stored).buffer) }),
        carry(10.5),
        ...(tied ? [transform(encoding, 0, "base_link", axes, mount)] : []),
      ];
      const options = tied ? {} : { mount: { position: [0.25, 0, 0], orientation: [0, 0, 0, 1] } };
      const [{ frame, body }] = (await read(await mcapOf(messages), options)).frames;
      const [a, b, c] = (frame as CloudFrame).points;
      const close = (values: readonly number[]) => values.map((value) => expect.closeTo(value, 4));
      expect([a, b, c]).toEqual(close(seen));
      expect(transformPoint(frame.pose, [a, b, c])).toEqual(close(inWorld));
      expect(body!.position).toEqual(close([x, y, z]));
      reach("optical through tf", tied && axes === "camera_optical");
      reach("world cloud", axes === "map");
    },
    { runs: 100, reach: { "optical through tf": 0.05, "world cloud": 0.1 } },
  );
});

const flight = [1, 1.5, 2].flatMap((time) => [odometry("cdr", time, AT_ORIGIN), image("cdr", { time })]);

test("reads compressed depth images, also those that came before their CameraInfo", async () => {
  await isLoaded;
  const { frames, problems } = await read(await mcapOf([...flight, cameraInfo("cdr")], compress));
  expect(frames.map(({ frame }) => frame.time)).toEqual([1, 1.5, 2]);
  expect(frames[2].frame).toMatchObject({ depth: Float32Array.of(1, 2, 3, 4), intrinsics: { fx: 2 } });
  expect(problems).toEqual([]);
});

test("a file that was cut short is read up to the cut", async () => {
  const bytes = Buffer.from(await mcapOf([cameraInfo("cdr"), ...flight]));
  const { frames, problems } = await read(bytes.subarray(0, bytes.lastIndexOf("32FC1")));
  expect(frames).toHaveLength(2);
  expect(problems).toEqual(["only the first 6 messages can be read: the file is cut short"]);
});

test("a frame without a pose near its stamp is skipped, and a world cloud without poses is a map", async () => {
  const poses = [odometry("ros1", 1, AT_ORIGIN), odometry("ros1", 9, AT_ORIGIN)];
  expect(await read(await mcapOf([...poses, cloud("ros1", { time: 5 })]))).toEqual({
    frames: [],
    problems: ["/points: there is no pose close to the frame's stamp"],
  });
  expect((await read(await mcapOf([cloud("ros1")]))).problems[0]).toMatch('says where frame "lidar" was');
  const [map] = (await read(await mcapOf([cloud("ros1", { frameId: "world" })]))).frames;
  expect(map).toEqual({ frame: expect.objectContaining({ points: Float32Array.of(1, 2, 3) }) });
});

test("the agent's own topics in a recording leave no choice to make", async () => {
  const voxels = {
    ...cloud("cdr", { frameId: "map" }),
    topic: { name: "/goshawk/voxels", type: "sensor_msgs/PointCloud2" },
  };
  const poses = ["/goshawk/pose", "/mavros/local_position/pose"].map((name, x) =>
    poseStamped("cdr", name, 1, [x, ...AT_ORIGIN.slice(1)]),
  );
  const { frames } = await read(await mcapOf([voxels, ...poses, cloud("cdr")]));
  expect(frames).toMatchObject([
    { frame: { points: Float32Array.of(1, 2, 3) }, body: { position: [1, 0, 0] } },
  ]);
});

test("a wrong file or topic is refused with what to do", async () => {
  await expect(read("")).rejects.toThrow("neither a ROS 1 bag");
  await expect(read("SQLite format 3\0")).rejects.toThrow("file is not a database");
  await expect(read("#ROSBAG V2.0\n")).rejects.toThrow("rosbag reindex");
  await expect(openRecording(join(folder, "missing.bag"))).rejects.toThrow(/missing.bag: ENOENT/);
  await expect(read(await mcapOf(flight), { topic: "/x" })).rejects.toThrow("/odom (nav_msgs/Odometry)");
  await expect(read(await mcapOf(flight), { poseTopic: "/x" })).rejects.toThrow("there are poses on: /odom");
});
