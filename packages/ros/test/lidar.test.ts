import { quaternionFromEuler, radians, transformPoint, type CloudFrame } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { checkAsyncProperty, checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decodeCloud } from "../src/cloud.ts";
import { openRecording } from "../src/index.ts";
import { mcapOf } from "./mcap-file.ts";
import { cloud, customMsg, ENCODINGS, FAST_LIO, odometry, poseStamped } from "./messages.ts";

const folder = mkdtempSync(join(tmpdir(), "goshawk-lidar-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("ROS-8: Livox's CustomMsg gives exactly its returns, each with its time, and is refused if cut short", () => {
  const point = fc.tuple(fc.oneof(vector(1, 40), fc.constant([0, 0, 0])), fc.nat(1e8));
  const cases = fc.record({
    encoding: fc.constantFrom(...ENCODINGS),
    frameId: fc.nat(8).map((length) => "l".repeat(length)),
    points: fc.array(point.map(([place, offset]) => [...place, offset])),
    cut: fc.nat(),
  });
  checkProperty(
    cases,
    ({ encoding, frameId, points, cut }, reach) => {
      const message = customMsg(encoding, points, { time: 1.7e9 + 0.25, frameId });
      const returns = points.filter(([x]) => x !== 0);
      const reading = decodeCloud(message, "auto");
      expect(reading).toMatchObject({ time: 1.7e9 + 0.25, frameId });
      expect(reading.points).toEqual(Float32Array.from(returns.flatMap((values) => values.slice(0, 3))));
      expect([...(reading.offsets ?? [])]).toEqual(
        returns.map((values) => expect.closeTo(values[3] / 1e9, 7)),
      );
      const bytes = message.bytes.subarray(0, cut % message.bytes.length);
      expect(() => decodeCloud({ ...message, bytes }, "auto")).toThrow(InputError);
      reach("padded to eight", encoding !== "ros1" && frameId.length > 3 && returns.length > 1);
      reach("a beam without a return", returns.length < points.length);
    },
    { reach: { "padded to eight": 0.1, "a beam without a return": 0.4 } },
  );
});

async function firstFrame(messages, options) {
  const path = join(folder, "lio.mcap");
  writeFileSync(path, await mcapOf(messages));
  const problems: string[] = [];
  const recording = await openRecording(path, options, (problem) => problems.push(problem));
  for await (const frame of recording.frames()) return frame;
  throw new Error(problems.join());
}

/** Turned about y by `pitch` and then about z by `yaw`, without the library's quaternions. */
function placed([x, y, z]: readonly number[], pitch: number, yaw: number, [dx, dy, dz]: readonly number[]) {
  const [ahead, up] = [x * Math.cos(pitch) + z * Math.sin(pitch), z * Math.cos(pitch) - x * Math.sin(pitch)];
  return [
    dx + ahead * Math.cos(yaw) - y * Math.sin(yaw),
    dy + ahead * Math.sin(yaw) + y * Math.cos(yaw),
    dz + up,
  ];
}

const cloudOf = (point: number[], frameId: string) =>
  cloud("cdr", { time: 5, frameId, data: new Uint8Array(Float32Array.from(point).buffer) });

test("ROS-9: a cloud in lidar odometry's world lands where the vehicle's poses put it, however the two worlds lie", async () => {
  const stance = fc.record({ position: vector(-50, 50), pitch: real(-0.5, 0.5), yaw: real(-3, 3) });
  const cases = fc.record({
    byOdometry: stance,
    byAutopilot: stance,
    names: fc.constantFrom(
      FAST_LIO,
      { ...FAST_LIO, world: "odom", child: "base_link" },
      { ...FAST_LIO, world: "lio" },
    ),
    isAlone: fc.boolean(),
    seen: vector(1, 9),
  });
  const tilt = radians(20);
  const mount = { position: [0.1, 0, 0.05], orientation: quaternionFromEuler(0, tilt, 0) };
  await checkAsyncProperty(
    cases,
    async ({ byOdometry, byAutopilot, names, isAlone, seen }, reach) => {
      const within = (point: readonly number[], { pitch, yaw, position }) =>
        placed(point, pitch, yaw, position);
      const numbers = ({ pitch, yaw, position }) => [...position, ...quaternionFromEuler(0, pitch, yaw)];
      const onBody = placed(seen, tilt, 0, mount.position);
      const registered = within(names.child === "body" ? seen : onBody, byOdometry);
      const hasAutopilot = !isAlone || names.world === "lio";
      const messages = [
        cloudOf(registered, names.world),
        odometry("cdr", 5, numbers(byOdometry), names),
        ...(hasAutopilot ? [odometry("cdr", 5, numbers(byAutopilot))] : []),
      ];
      const { frame } = await firstFrame(messages, { mount });
      const [x, y, z] = (frame as CloudFrame).points;
      const close = (values: readonly number[]) => values.map((value) => expect.closeTo(value, 3));
      expect([x, y, z]).toEqual(close(seen));
      expect(transformPoint(frame.pose, [x, y, z])).toEqual(
        close(hasAutopilot ? within(onBody, byAutopilot) : registered),
      );
      reach("two worlds of one name", hasAutopilot && names.world === "odom");
      reach("odometry alone", !hasAutopilot);
    },
    { runs: 60, reach: { "two worlds of one name": 0.05, "odometry alone": 0.1 } },
  );
});

test("a cloud in lidar odometry's world is not passed off as one in the autopilot's", async () => {
  const messages = [cloudOf([1, 2, 3], "camera_init"), poseStamped("cdr", "/pose", 5, [0, 0, 0, 0, 0, 0, 1])];
  await expect(firstFrame(messages, {})).rejects.toThrow('nothing ties the cloud\'s frame "camera_init"');
});
