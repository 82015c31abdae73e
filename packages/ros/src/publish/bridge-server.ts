import { InputError } from "@goshawk/input";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import { z } from "zod";
import { DATA_HEADER_BYTES, MESSAGE_DATA, SUBPROTOCOLS } from "../bridge-client.ts";
import { parseOptions } from "../options.ts";
import { causeOf, channelOf, serializer } from "../wire.ts";
import { cameraShape, CLOCK, clockMessage, streamsOf, type CameraPublisher } from "./messages.ts";

const optionsSchema = z.strictObject({
  port: z.int().min(0).max(65_535).default(8765),
  encoding: z.enum(["cdr", "ros1"]).default("cdr"),
  subprotocol: z.enum(SUBPROTOCOLS).default("foxglove.sdk.v1"),
  ...cameraShape,
});

const requestSchema = z.discriminatedUnion("op", [
  z.object({
    op: z.literal("subscribe"),
    subscriptions: z.array(z.object({ id: z.uint32(), channelId: z.int() })),
  }),
  z.object({ op: z.literal("unsubscribe"), subscriptionIds: z.array(z.uint32()) }),
]);

const HOST = "127.0.0.1";
/** A client with this many bytes unsent misses frames. */
const MOST_BACKLOG = 16 * 2 ** 20;

/** Serves a camera on loopback as foxglove_bridge does. Port 0 takes any free port. */
export async function serveBridge(options: z.input<typeof optionsSchema> = {}): Promise<CameraPublisher> {
  const { port, encoding, subprotocol, clock, ...camera } = parseOptions(optionsSchema, options);
  const streams = streamsOf(camera);
  const topics = [...streams.map(({ topic }) => topic), ...(clock ? [CLOCK] : [])];
  const serializers = topics.map(({ type }) => serializer(type, encoding));
  const server = await listen(port, subprotocol);
  const clients = new Map<WebSocket, Map<number, number>>();
  server.on("connection", (socket) => {
    const subscriptions = new Map<number, number>();
    clients.set(socket, subscriptions);
    socket.on("error", () => socket.terminate());
    socket.on("close", () => clients.delete(socket));
    socket.on("message", (data) => applyRequest(String(data), subscriptions));
    socket.send(JSON.stringify({ op: "serverInfo", name: "goshawk", capabilities: [] }));
    socket.send(
      JSON.stringify({
        op: "advertise",
        channels: topics.map((topic, id) => channelOf(id, topic, encoding)),
      }),
    );
  });
  /** The message is built only if somebody listens. */
  function send(channel: number, build: () => object): void {
    for (const [socket, subscriptions] of clients) {
      if (socket.bufferedAmount > MOST_BACKLOG) continue;
      for (const [id, wanted] of subscriptions) {
        if (wanted === channel) socket.send(dataFrame(id, serializers[channel](build())));
      }
    }
  }
  return {
    url: `ws://${HOST}:${(server.address() as AddressInfo).port}`,
    publish: (image) => streams.forEach(({ build }, channel) => send(channel, () => build(image))),
    publishClock(time) {
      if (clock) send(streams.length, () => clockMessage(time));
    },
    async close() {
      for (const socket of clients.keys()) socket.terminate();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

async function listen(port: number, subprotocol: string): Promise<WebSocketServer> {
  const server = new WebSocketServer({
    host: HOST,
    port,
    maxPayload: 2 ** 20,
    handleProtocols: () => subprotocol,
    verifyClient: ({ req }, answer) =>
      answer(req.headers["sec-websocket-protocol"]?.split(/,\s*/).includes(subprotocol) ?? false, 400),
  });
  try {
    await once(server, "listening");
  } catch (error) {
    throw new InputError(`Cannot serve the camera on port ${port}: ${causeOf(error)}`);
  }
  return server;
}

function applyRequest(text: string, subscriptions: Map<number, number>): void {
  let request: z.output<typeof requestSchema>;
  try {
    request = requestSchema.parse(JSON.parse(text));
  } catch {
    return;
  }
  if (request.op === "subscribe") {
    for (const { id, channelId } of request.subscriptions) subscriptions.set(id, channelId);
  } else {
    for (const id of request.subscriptionIds) subscriptions.delete(id);
  }
}

function dataFrame(subscription: number, payload: Uint8Array): Buffer {
  const head = Buffer.alloc(DATA_HEADER_BYTES);
  head.writeUInt8(MESSAGE_DATA, 0);
  head.writeUInt32LE(subscription, 1);
  head.writeBigUInt64LE(BigInt(Date.now()) * 1_000_000n, 5);
  return Buffer.concat([head, payload]);
}
