import { parse } from "@foxglove/rosmsg";
import { MessageReader as Ros1Reader } from "@foxglove/rosmsg-serialization";
import { MessageReader as CdrReader } from "@foxglove/rosmsg2-serialization";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { WebSocketServer } from "ws";
import { openDisplay, type Displayed } from "../src/index.ts";
import { until } from "./messages.ts";

const closers: (() => unknown)[] = [];
afterEach(async () => {
  for (const close of closers.splice(0).reverse()) await close();
});

/** A bridge that takes what clients publish, written from the protocol's specification, and a display that uses it. */
async function connect(supportedEncodings: string[], capabilities = ["clientPublish"]) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  const heard = new Map<string, { schemaName: string; message: unknown }>();
  server.on("connection", (socket) => {
    let channels = [];
    socket.send(JSON.stringify({ op: "serverInfo", name: "", capabilities, supportedEncodings }));
    socket.on("message", (data: Buffer, binary) => {
      if (!binary) return void (channels = JSON.parse(String(data)).channels);
      const { topic, encoding, schemaName, schema } = channels.find(
        ({ id }) => data[0] === 1 && id === data.readUInt32LE(1),
      );
      const reader =
        encoding === "cdr" ? new CdrReader(parse(schema, { ros2: true })) : new Ros1Reader(parse(schema));
      heard.set(topic, { schemaName, message: reader.readMessage(new Uint8Array(data.subarray(5))) });
    });
  });
  const links: string[] = [];
  const url = `ws://127.0.0.1:${(server.address() as { port: number }).port}`;
  const display = openDisplay(
    { url, namespace: "uav1/goshawk", frameId: "odom" },
    { onLink: (_, cause) => links.push(cause) },
  );
  closers.push(
    () => server.close(),
    () => server.clients.forEach((socket) => socket.terminate()),
    display.close,
  );
  await until(() => links.length === 1);
  return { server, heard, links, display };
}

const status = { level: "warning", message: "holding", values: { mode: "GUIDED" } } as const;
const CONTENT: Displayed = {
  pose: { position: [1, 2, 3], orientation: [0, 0, 1, 0] },
  path: [[4, 5, 6]],
  trajectory: [],
  voxels: Float32Array.of(7, 8, 9),
  movers: [{ id: 12, position: [1, 0, 0], velocity: [0, 2, 0], halfSize: [0.25, 0.5, 1] }],
  markers: { vehicle: [1, 2, 3], radius: 0.3, status },
  status,
};

test.each([
  [["cdr", "json"], "nav_msgs/msg/Path"],
  [["ros1"], "nav_msgs/Path"],
])("every topic goes through a bridge that takes %j", async (encodings, pathType) => {
  const { heard, display } = await connect(encodings);
  for (const [name, content] of Object.entries(CONTENT)) display.show(name, () => content);
  await until(() => heard.size === 7);
  const messageOn = (name: string) => heard.get(`/uav1/goshawk/${name}`)!.message;
  expect(heard.get("/uav1/goshawk/trajectory")).toMatchObject({
    schemaName: pathType,
    message: { poses: [] },
  });
  expect(messageOn("pose")).toMatchObject({
    header: { frame_id: "odom" },
    pose: { position: { y: 2 }, orientation: { z: 1 } },
  });
  expect(messageOn("path").poses).toMatchObject([{ pose: { position: { x: 4, y: 5, z: 6 } } }]);
  expect(new Float32Array(Uint8Array.from(messageOn("voxels").data).buffer)).toEqual(CONTENT.voxels);
  expect(messageOn("movers").markers).toMatchObject([
    { action: 3 },
    { id: 12, type: 1, scale: { x: 0.5, y: 1, z: 2 } },
    { id: 12, type: 0, points: [{ y: 0 }, { x: 1, y: 2 }] },
  ]);
  expect(messageOn("markers").markers.at(-1)).toMatchObject({ type: 9, text: "holding" });
  expect(messageOn("status").status).toMatchObject([
    { level: 1, values: [{ key: "mode", value: "GUIDED" }] },
  ]);
});

test("a bridge that does not read loses messages, and one that returns is told the topics again", async () => {
  const { server, heard, links, display } = await connect(["cdr"]);
  const [socket] = server.clients;
  socket.pause();
  const content = jest.fn(() => new Float32Array(300_000));
  for (let frame = 0; frame < 200; frame++) await setImmediate(display.show("voxels", content));
  expect(content.mock.calls.length).toBeLessThan(40);
  socket.terminate();
  await until(() => links.length === 3);
  display.show("pose", () => CONTENT.pose);
  await until(() => heard.has("/uav1/goshawk/pose"));
});

test("a bridge that lets no client publish is named, and costs nothing", async () => {
  const { links, display } = await connect(["cdr"], []);
  const content = jest.fn();
  display.show("pose", content);
  expect([links, content.mock.calls]).toEqual([
    [expect.stringContaining("lacks the capability clientPublish")],
    [],
  ]);
});
