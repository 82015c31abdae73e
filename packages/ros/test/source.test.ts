import { pinhole } from "@goshawk/geometry";
import { once } from "node:events";
import { WebSocketServer, type WebSocket } from "ws";
import { openSource, serveBridge, type Goal, type Reading } from "../src/index.ts";
import {
  cameraInfo,
  clock,
  cloud,
  FAST_LIO,
  odometry,
  transform,
  DEPTH,
  image,
  INFO,
  poseStamped,
  until,
  type Encoding,
  type Message,
} from "./messages.ts";

const closers: (() => unknown)[] = [];
afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
});

function listen(options) {
  const heard = {
    readings: [] as Reading[],
    goals: [] as Goal[],
    links: [] as boolean[],
    problems: [] as string[],
  };
  const source = openSource(options, {
    onReading: (reading) => heard.readings.push(reading),
    onGoal: (goal) => heard.goals.push(goal),
    onLink: (up) => heard.links.push(up),
    onProblem: (problem) => heard.problems.push(problem),
  });
  closers.push(() => source.close());
  return { source, ...heard };
}

/** A bridge written from the protocol's specification. */
async function bridgeOf(examples: Message[], subprotocol = "foxglove.sdk.v1", autoPong = true) {
  const handleProtocols = (offered: Set<string>) => offered.has(subprotocol) && subprotocol;
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0, handleProtocols, autoPong });
  await once(server, "listening");
  closers.push(() => server.close());
  const subscriptions = new Map<string, number>();
  let client: WebSocket;
  const advertise = (firstId: number) => {
    const channels = examples.map(({ topic, encoding }, index) => ({
      id: firstId + index,
      topic: topic.name,
      encoding,
      schemaName: encoding === "cdr" ? topic.type.replace("/", "/msg/") : topic.type,
      schema: "",
    }));
    subscriptions.clear();
    client.send(JSON.stringify({ op: "advertise", channels }));
  };
  server.on("connection", (socket) => {
    client = socket;
    socket.on("message", (text) => {
      for (const { id, channelId } of JSON.parse(String(text)).subscriptions) {
        subscriptions.set(examples[channelId % 100].topic.name, id);
      }
    });
    advertise(100);
  });
  return {
    url: `ws://127.0.0.1:${(server.address() as { port: number }).port}`,
    advertise,
    subscribed: () => until(() => subscriptions.size === examples.length),
    sendRaw: (data: string | Buffer) => client.send(data),
    send({ topic, bytes }: Message) {
      const head = Buffer.alloc(13, 1);
      head.writeBigUInt64LE(7_500_000_000n, 5);
      head.writeUInt32LE(subscriptions.get(topic.name)!, 1);
      client.send(Buffer.concat([head, bytes]));
    },
  };
}

test.each<[Encoding, string]>([
  ["cdr", "foxglove.sdk.v1"],
  ["ros1", "foxglove.websocket.v1"],
])("takes %s depth and goals over %s", async (encoding, subprotocol) => {
  const goal = (z: number) => poseStamped(encoding, "/goal_pose", 5, [3, 4, z, 0, 0, 0, 1]);
  const bridge = await bridgeOf([image(encoding), cameraInfo(encoding), goal(0)], subprotocol);
  const { source, readings, goals } = listen({ url: bridge.url, goalTopic: "goal_pose" });
  expect(await source.topics()).toEqual([
    { name: INFO, type: "sensor_msgs/CameraInfo" },
    { name: DEPTH, type: "sensor_msgs/Image" },
    { name: "/goal_pose", type: "geometry_msgs/PoseStamped" },
  ]);
  await bridge.subscribed();
  [cameraInfo(encoding), goal(0), goal(2), image(encoding)].forEach(bridge.send);
  await until(() => readings.length === 1);
  expect(readings[0]).toMatchObject({ time: 1, intrinsics: { fx: 2 }, depth: Float32Array.of(1, 2, 3, 4) });
  expect(goals).toMatchObject([
    { position: [3, 4, 0], planar: true, frameId: "map" },
    { position: [3, 4, 2], planar: false },
  ]);
});

test("a reading has the mounting from /tf_static, and the bridge's own time", async () => {
  const chain = [
    transform("cdr", 0, "base_link", "camera_link", [0.1, 0, 0, 0, 0, 1, 0]),
    transform("cdr", 0, "camera_link", "camera_optical", [0, 0.02, 0, -0.5, 0.5, -0.5, 0.5]),
  ];
  const bridge = await bridgeOf([image("cdr"), cameraInfo("cdr"), chain[0]]);
  const { readings } = listen({ url: bridge.url });
  await bridge.subscribed();
  for (const link of chain) {
    const count = readings.length;
    [link, cameraInfo("cdr"), image("cdr")].forEach(bridge.send);
    await until(() => readings.length > count);
  }
  expect(readings.map(({ receivedAt, mount }) => [receivedAt, mount && mount.position])).toEqual([
    [7.5, undefined],
    [7.5, [0.1, -0.02, 0].map((metres) => expect.closeTo(metres))],
  ]);
  expect(Math.abs(readings[1].mount!.orientation[2])).toBeCloseTo(1);
});

test("a cloud in lidar odometry's world waits for its pose, and comes as the sensor saw it", async () => {
  const pose = (time: number) => odometry("cdr", time, [time, 0, 0, 0, 0, 1, 0], FAST_LIO);
  const registered = (time: number) => cloud("cdr", { time, frameId: "camera_init" });
  const bridge = await bridgeOf([registered(1), pose(1)]);
  const { source, readings, problems } = listen({ url: bridge.url, topic: "/points" });
  await bridge.subscribed();
  [pose(5), registered(6)].forEach(bridge.send);
  await until(() => source.counts.received === 1);
  bridge.send(pose(6));
  await until(() => readings.length === 1);
  expect(readings[0]).toMatchObject({
    frameId: "body",
    registeredIn: "camera_init",
    points: Float32Array.of(5, -2, 3),
  });
  bridge.send(registered(2));
  await until(() => problems.length === 1);
  expect([readings.length, problems]).toEqual([
    1,
    ["/points: there is no pose on /Odometry close to the cloud's stamp"],
  ]);
});

test("of a backlog, the newest frame is delivered and the old ones are dropped", async () => {
  const bridge = await bridgeOf([image("cdr"), cameraInfo("cdr")]);
  const { source, readings } = listen({ url: bridge.url });
  await bridge.subscribed();
  bridge.send(cameraInfo("cdr"));
  for (let time = 1; time <= 50; time++) bridge.send(image("cdr", { time }));
  await until(() => readings.at(-1)?.time === 50);
  expect(readings.length).toBeLessThan(5);
  expect(source.counts).toEqual({ received: 50, dropped: 50 - readings.length, refused: 0 });
});

test("bad messages are reported once each, and good ones still arrive", async () => {
  const bridge = await bridgeOf([image("cdr"), cameraInfo("cdr")]);
  const { source, readings, problems } = listen({ url: bridge.url });
  await bridge.subscribed();
  for (let count = 1; count <= 14; count++) {
    if (count === 13) bridge.send(cameraInfo("cdr"));
    bridge.send(image("cdr", { format: "rgb8" }));
    await until(() => source.counts.refused === count);
  }
  ["{", Buffer.of(1, 2), '{"op":"status","level":2,"message":"no such channel"}'].forEach(bridge.sendRaw);
  bridge.send(image("cdr"));
  await until(() => readings.length === 1);
  expect(problems).toEqual([
    `${DEPTH}: no usable CameraInfo on ${INFO}`,
    `${DEPTH}: "rgb8" is not depth; expected 32FC1 or 16UC1`,
    "the bridge sent text that is not JSON",
    "the bridge sent a cut-off message",
    "the bridge says: no such channel",
  ]);
});

test("follows a driver that restarts behind the bridge", async () => {
  const bridge = await bridgeOf([image("cdr"), cameraInfo("cdr")]);
  const { readings } = listen({ url: bridge.url });
  await bridge.subscribed();
  bridge.sendRaw('{"op":"unadvertise","channelIds":[100,101]}');
  bridge.advertise(200);
  await bridge.subscribed();
  [cameraInfo("cdr"), image("cdr", { time: 7 })].forEach(bridge.send);
  await until(() => readings.length === 1);
  expect(readings[0].time).toBe(7);
});

test("a bridge that falls silent without closing counts as down", async () => {
  const { links } = listen({ url: (await bridgeOf([], "foxglove.sdk.v1", false)).url });
  await until(() => links.length >= 2);
  expect(links.slice(0, 2)).toEqual([true, false]);
});

const picture = { time: 12.5, intrinsics: pinhole(2, 1, Math.PI / 2), depth: Float32Array.of(2, Infinity) };

async function stream(options) {
  const camera = await serveBridge({ port: 0, ...options });
  const timer = setInterval(() => camera.publish(picture), 10);
  closers.push(camera.close, () => clearInterval(timer));
  return camera;
}

test.each([
  [{ format: "32FC1" }, { depth: picture.depth, intrinsics: picture.intrinsics }],
  [{ format: "16UC1", encoding: "ros1" }, { depth: Float32Array.of(2, 65.535) }],
  [{ format: "cloud" }, { points: Float32Array.of(2, 1, -0) }],
])("our own bridge serves %j", async (options, expected) => {
  const { readings } = listen({ url: (await stream(options)).url });
  await until(() => readings.length > 0);
  expect(readings[0]).toMatchObject({ time: 12.5, ...expected });
});

test("reconnects when the bridge returns", async () => {
  const camera = await stream({});
  const { source, readings, links } = listen({ url: camera.url });
  await source.topics();
  await camera.close();
  await until(() => links.length === 2);
  await expect(source.topics()).rejects.toThrow(`foxglove_bridge at ${camera.url}`);
  readings.length = 0;
  await stream({ port: Number(new URL(camera.url).port) });
  await until(() => readings.length > 0 && links.length === 3);
  expect(links).toEqual([true, false, true]);
});

test("a master that is not there, and a bad URL, are named", async () => {
  const camera = await serveBridge({ port: 0 });
  await camera.close();
  const { source } = listen({ url: camera.url.replace("ws", "http") });
  await expect(source.topics()).rejects.toThrow(/ROS 1 master at .*ECONNREFUSED/);
  expect(() => listen({ url: "localhost:8765" })).toThrow("expected ws://HOST:PORT");
});

test.each(["ros1", "cdr"] as const)("passes on a simulator's %s /clock", async (encoding) => {
  const bridge = await bridgeOf([clock(encoding, 0, 0)]);
  const times: number[] = [];
  const source = openSource({ url: bridge.url }, { onReading() {}, onClock: (time) => times.push(time) });
  closers.push(() => source.close());
  await bridge.subscribed();
  bridge.send(clock(encoding, 12, 250_000_000));
  await until(() => times.length > 0);
  expect(times).toEqual([12.25]);
});
