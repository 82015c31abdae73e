import { once } from "node:events";
import { WebSocket } from "ws";
import { z } from "zod";
import { MESSAGE_DATA, SUBPROTOCOLS } from "../bridge-client.ts";
import { causeOf, channelOf, serializer, type Topic } from "../wire.ts";
import { RECONNECT_DELAY, type Outlet, type OutletListener } from "./outlet.ts";

const operationSchema = z.discriminatedUnion("op", [
  z.object({
    op: z.literal("serverInfo"),
    capabilities: z.array(z.string()),
    supportedEncodings: z.array(z.string()).default([]),
  }),
  z.object({ op: z.literal("status"), level: z.number().min(1), message: z.string() }),
]);

/** With this many bytes unsent, messages are left out. */
const MOST_BACKLOG = 2 ** 16;
const HANDSHAKE_MS = 3000;
const FAREWELL_MS = 500;
/** Opcode and channel id. */
const HEADER_BYTES = 5;

/** Has foxglove_bridge publish for us. The connection is its own, so that nothing here queues ahead of a camera's frame. */
export class BridgeOutlet implements Outlet {
  private socket: WebSocket;
  /** Present while the topics are advertised. */
  private serializers?: ((message: object) => Uint8Array)[];
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly url: string,
    private readonly topics: readonly Topic[],
    private readonly listener: OutletListener,
  ) {
    this.socket = this.connect();
  }

  publish(topic: Topic, build: () => object): void {
    const { socket, serializers } = this;
    if (serializers === undefined || socket.bufferedAmount > MOST_BACKLOG) return;
    const index = this.topics.indexOf(topic);
    const head = Buffer.alloc(HEADER_BYTES, MESSAGE_DATA);
    head.writeUInt32LE(index + 1, 1);
    socket.send(Buffer.concat([head, serializers[index](build())]));
  }

  async close(): Promise<void> {
    const { socket } = this;
    this.closed = true;
    clearTimeout(this.retry);
    if (socket.readyState === WebSocket.OPEN) {
      socket.close();
      await once(socket, "close", { signal: AbortSignal.timeout(FAREWELL_MS) }).catch(() => undefined);
    }
    socket.terminate();
  }

  private connect(): WebSocket {
    const options = { perMessageDeflate: false, handshakeTimeout: HANDSHAKE_MS };
    const socket = new WebSocket(this.url, [...SUBPROTOCOLS], options);
    let cause = "the connection was closed";
    socket.on("error", (error) => (cause = causeOf(error)));
    socket.on("message", (data, binary) => binary || this.receive(String(data)));
    socket.on("close", () => {
      this.serializers = undefined;
      if (this.closed) return;
      this.retry = setTimeout(() => (this.socket = this.connect()), RECONNECT_DELAY * 1000);
      this.listener.onLink(false, `foxglove_bridge at ${this.url}: ${cause}`);
    });
    return socket;
  }

  private receive(text: string): void {
    let operation: z.output<typeof operationSchema>;
    try {
      operation = operationSchema.parse(JSON.parse(text));
    } catch {
      // The protocol has many more operations, none of which concern a publisher.
      return;
    }
    if (operation.op === "status") return this.listener.onProblem(`the bridge says: ${operation.message}`);
    if (this.serializers) return;
    if (!operation.capabilities.includes("clientPublish"))
      return this.listener.onLink(false, `the bridge at ${this.url} lacks the capability clientPublish`);
    const encoding = operation.supportedEncodings.includes("ros1") ? "ros1" : "cdr";
    const channels = this.topics.map((topic, index) => channelOf(index + 1, topic, encoding));
    this.socket.send(JSON.stringify({ op: "advertise", channels }));
    this.serializers = this.topics.map(({ type }) => serializer(type, encoding));
    this.listener.onLink(true, "connected");
  }
}
