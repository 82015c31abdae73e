// Needs Debian's python3-rosmaster, -rospy, -rosbag, -roslz4, -sensor-msgs, -geometry-msgs and -nav-msgs.
import { RosFollowerClient, RosMasterClient, TcpConnection } from "@foxglove/ros1";
import { pinhole } from "@goshawk/geometry";
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  openDisplay,
  openRecording,
  openSource,
  publishToMaster,
  serveBridge,
  type RecordedFrame,
} from "../src/index.ts";
import { DEPTH, until } from "../test/messages.ts";

// The XML-RPC client loads its fetch with import(), which Jest's CommonJS sandbox does not allow.
jest.mock("@foxglove/just-fetch", () => fetch);

const shared = process.env.GOSHAWK_SHARED;
const folder = mkdtempSync(join(tmpdir(), "goshawk-ros1-"));
const children: ChildProcess[] = [];
const RIG = join(__dirname, "rig.py");
const EXPECTED = {
  depth: Float32Array.of(1, NaN, 2.5, 4),
  intrinsics: { width: 2, height: 2, fx: 2, fy: 2, cx: 0.5, cy: 0.5 },
};
let master: string;

function python(...args: string[]) {
  // With a loopback ROS_IP, ROS binds loopback alone.
  const env = { ROS_MASTER_URI: master, ROS_IP: "127.0.0.1", ROS_HOME: folder };
  const child = spawn("/usr/bin/python3", args, { env, stdio: ["ignore", "pipe", "inherit"] });
  children.push(child);
  return child;
}

const startMaster = () => python("/usr/bin/rosmaster", "--core", "-p", new URL(master).port);

beforeAll(async () => {
  const spare = await serveBridge({ port: 0 });
  await spare.close();
  master = spare.url.replace("ws:", "http:");
});

afterEach(async () => {
  const running = children.splice(0).filter((child) => child.kill("SIGKILL"));
  await Promise.all(running.map((child) => once(child, "exit")));
});

afterAll(() => rmSync(folder, { recursive: true }));

test("takes depth and goals from rospy, through restarts of the driver and the master", async () => {
  const [readings, goals, links] = [[], [], []];
  const source = openSource(
    { url: master, goalTopic: "/move_base_simple/goal" },
    {
      onReading: (reading) => readings.push(reading),
      onGoal: (goal) => goals.push(goal),
      onLink: (up) => links.push(up),
    },
  );
  const freshDepth = () => {
    const since = Date.now() / 1000 + 0.1;
    return until(() => readings.at(-1)?.time > since, 60);
  };
  try {
    await expect(source.topics()).rejects.toThrow("ECONNREFUSED");
    const first = startMaster();
    await until(() => links.at(-1));
    let driver = python(RIG, "publish");
    await freshDepth();
    await until(() => goals.length > 0);
    expect(readings.at(-1)).toMatchObject(EXPECTED);
    expect(goals[0]).toMatchObject({ position: [7, 0, 0], planar: true });
    expect(await source.topics()).toContainEqual({ name: DEPTH, type: "sensor_msgs/Image" });

    const client = new RosMasterClient(master);
    const [, , [, subscribers]] = await client.getSystemState("/test");
    const [, , advertised] = await client.lookupNode("/test", new Map(subscribers).get(DEPTH)[0]);
    const { hostname, port } = new URL(advertised);
    expect(hostname).toBe("127.0.0.1");
    const bound = `0100007F:${Number(port).toString(16).toUpperCase()} 00000000:0000 0A`;
    expect(readFileSync("/proc/net/tcp", "utf8")).toContain(bound);

    driver.kill("SIGKILL");
    driver = python(RIG, "publish");
    await freshDepth();

    for (const child of [first, driver]) child.kill("SIGKILL");
    await until(() => links.at(-1) === false);
    startMaster();
    await until(() => links.at(-1));
    python(RIG, "publish");
    await freshDepth();
  } finally {
    await source.close();
  }
});

test("rospy reads what we publish", async () => {
  startMaster();
  let isUp = false;
  const probe = openSource({ url: master }, { onReading: () => undefined, onLink: (up) => (isUp = up) });
  await until(() => isUp).finally(() => probe.close());
  const camera = await publishToMaster({ master });
  const image = {
    time: 5,
    intrinsics: { ...pinhole(2, 1, 1), fx: 3 },
    depth: Float32Array.of(2.5, Infinity),
  };
  const timer = setInterval(() => camera.publish(image), 30);
  let printed = "";
  python(RIG, "listen").stdout.on("data", (text) => (printed += text));
  await until(() => printed.includes("\n"), 60).finally(() => {
    clearInterval(timer);
    return camera.close();
  });
  expect(printed).toBe("3.0 32FC1 2.5 inf\n");
});

async function framesOf(path: string) {
  const frames: RecordedFrame[] = [];
  for await (const frame of (await openRecording(path)).frames()) frames.push(frame);
  return frames;
}

test.each(["none", "bz2", "lz4"])(
  "reads a bag that rosbag wrote with compression %s",
  async (compression) => {
    const path = join(folder, `${compression}.bag`);
    await once(python(RIG, "record", path, compression), "exit");
    const frames = await framesOf(path);
    // The last image is later than the last pose.
    expect(frames.map(({ body }) => body!.position[0])).toEqual([
      0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5,
    ]);
    expect(frames[8].frame).toMatchObject({ time: 104.25, ...EXPECTED });
  },
);

test("reads bugtrap.bag as a map of 35,416 points", async () => {
  if (shared === undefined) return console.warn("Not run: GOSHAWK_SHARED is not set.");
  const [{ frame, body }, ...others] = await framesOf(join(shared, "worlds/bugtrap.bag"));
  expect([frame.points.length / 3, body, others]).toEqual([35_416, undefined, []]);
  const heights = frame.points.filter((_, index) => index % 3 === 2).sort();
  expect([heights[0], heights.at(-1)]).toEqual([expect.closeTo(0.3), expect.closeTo(2.7)]);
});

test("reads Livox's CustomMsg as rosbag writes it", async () => {
  const path = join(folder, "livox.bag");
  await once(python(RIG, "livox", path), "exit");
  const recording = await openRecording(path, { still: { position: [0, 0, 1], orientation: [0, 0, 0, 1] } });
  const frames: RecordedFrame[] = [];
  for await (const frame of recording.frames()) frames.push(frame);
  expect(frames[0]).toMatchObject({
    frame: { time: 100, points: Float32Array.of(1, 2, 3, 2, 2, 3) },
    sweep: { offsets: Float32Array.of(0, 0.0625) },
  });
});

test("a display outlives its master, and a subscriber that does not read loses messages", async () => {
  const links: boolean[] = [];
  const first = startMaster();
  const display = openDisplay({ url: master }, { onLink: (up) => links.push(up) });
  try {
    await until(() => links.at(-1));
    first.kill("SIGKILL");
    await until(() => !links.at(-1));
    startMaster();
    await until(() => links.at(-1));
    const client = new RosMasterClient(master);
    const [, , [publishers]] = await client.getSystemState("/test");
    expect(publishers).toHaveLength(7);
    const [, , node] = await client.lookupNode("/test", publishers[0][1][0]);
    const topic = "/goshawk/voxels";
    const [, , [, host, port]] = await new RosFollowerClient(node).requestTopic("/test", topic, [["TCPROS"]]);
    const header = TcpConnection.SerializeHeader(
      new Map(Object.entries({ topic, callerid: "/test", type: "*" })),
    );
    const stalled = connect(port, host).on("error", () => undefined);
    stalled.write(Buffer.concat([Buffer.of(header.length, 0, 0, 0), header]));
    await once(stalled, "readable");
    const content = jest.fn(() => new Float32Array(300_000));
    for (let frame = 0; frame < 100; frame++) await sleep(1, display.show("voxels", content));
    stalled.destroy();
    expect(content.mock.calls.length).toBeGreaterThan(0);
    expect(content.mock.calls.length).toBeLessThan(40);
  } finally {
    await display.close();
  }
});
