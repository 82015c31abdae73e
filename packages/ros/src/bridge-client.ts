import { WebSocket } from "ws";
import { z } from "zod";
import { RETRY_DELAY, type Transport, type TransportListener } from "./transport.ts";
import { causeOf, topicOf, type Topic } from "./wire.ts";

export const SUBPROTOCOLS = ["foxglove.sdk.v1", "foxglove.websocket.v1"] as const;
export const MESSAGE_DATA = 1;
/** Opcode, subscription id and receive time. */
export const DATA_HEADER_BYTES = 13;

const WARNING = 1;
/** Seconds without a byte after which the bridge counts as gone. */
const SILENCE_LIMIT = 3;
/** A bridge with no topics advertises nothing, and one with many may use several messages. */
const LISTING_MS = 200;

const channelSchema = z.object({
  id: z.int(),
  topic: z.string(),
  encoding: z.string(),
  schemaName: z.string(),
});

const operationSchema = z.discriminatedUnion("op", [
  z.object({ op: z.literal("advertise"), channels: z.array(channelSchema) }),
  z.object({ op: z.literal("unadvertise"), channelIds: z.array(z.int()) }),
  z.object({ op: z.literal("status"), level: z.number(), message: z.string() }),
]);

interface Channel {
  readonly topic: Topic;
  readonly encoding: string;
}

export function connectBridge(
  url: string,
  wanted: readonly string[],
  listener: TransportListener,
): Transport {
  let session: Session;
  let retry: NodeJS.Timeout | undefined;
  let closed = false;
  const connect = (): void => {
    session = new Session(url, wanted, listener);
    void session.ended.then((cause) => {
      if (closed) return;
      retry = setTimeout(connect, RETRY_DELAY * 1000);
      listener.onDown(`foxglove_bridge at ${url}: ${cause}`);
    });
  };
  connect();
  return {
    async close() {
      closed = true;
      clearTimeout(retry);
      session.end("closed");
      await session.ended;
    },
  };
}

/** One WebSocket's lifetime. */
class Session {
  readonly ended: Promise<string>;
  private readonly socket: WebSocket;
  private readonly channels = new Map<number, Channel>();
  private readonly subscriptions = new Map<number, number>();
  private listing?: NodeJS.Timeout;
  private cause?: string;
  private silentSeconds = 0;
  private nextSubscription = 1;

  constructor(
    url: string,
    private readonly wanted: readonly string[],
    private readonly listener: TransportListener,
  ) {
    const socket = (this.socket = new WebSocket(url, [...SUBPROTOCOLS], { perMessageDeflate: false }));
    const watchdog = setInterval(() => this.probe(), 1000);
    socket.on("open", () => this.listSoon());
    socket.on("pong", () => (this.silentSeconds = 0));
    socket.on("error", (error) => (this.cause ??= causeOf(error)));
    socket.on("message", (data: Buffer, binary) => {
      this.silentSeconds = 0;
      if (binary) this.receiveData(data);
      else this.receiveText(data.toString());
    });
    this.ended = new Promise((resolve) => {
      socket.on("close", () => {
        clearInterval(watchdog);
        clearTimeout(this.listing);
        resolve(this.cause ?? "the connection was closed");
      });
    });
  }

  end(cause: string): void {
    this.cause ??= cause;
    this.socket.terminate();
  }

  private probe(): void {
    if (this.silentSeconds++ >= SILENCE_LIMIT) this.end(`no answer for ${SILENCE_LIMIT} s`);
    else if (this.socket.readyState === WebSocket.OPEN) this.socket.ping();
  }

  private listSoon(): void {
    this.listing ??= setTimeout(() => {
      // Lets in what arrived while the event loop was busy.
      setImmediate(() => {
        this.listing = undefined;
        if (this.socket.readyState !== WebSocket.OPEN) return;
        this.listener.onTopics([...this.channels.values()].map((channel) => channel.topic));
      });
    }, LISTING_MS);
  }

  private receiveData(data: Buffer): void {
    if (data[0] !== MESSAGE_DATA) return;
    if (data.length < DATA_HEADER_BYTES) return this.listener.onProblem("the bridge sent a cut-off message");
    const channel = this.channels.get(this.subscriptions.get(data.readUInt32LE(1)) ?? NaN);
    const receivedAt = Number(data.readBigUInt64LE(5)) / 1e9;
    if (channel) this.listener.onMessage({ ...channel, bytes: data.subarray(DATA_HEADER_BYTES), receivedAt });
  }

  private receiveText(text: string): void {
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch {
      return this.listener.onProblem("the bridge sent text that is not JSON");
    }
    // The protocol has many more operations, none of which concern a subscriber.
    const operation = operationSchema.safeParse(json).data;
    if (operation?.op === "advertise") {
      for (const channel of operation.channels) this.addChannel(channel);
      this.listSoon();
    } else if (operation?.op === "unadvertise") {
      for (const id of operation.channelIds) this.channels.delete(id);
      for (const [id, channel] of this.subscriptions) {
        if (!this.channels.has(channel)) this.subscriptions.delete(id);
      }
      this.listSoon();
    } else if (operation?.op === "status" && operation.level >= WARNING) {
      this.listener.onProblem(`the bridge says: ${operation.message}`);
    }
  }

  private addChannel({
    id: channelId,
    topic: name,
    schemaName,
    encoding,
  }: z.output<typeof channelSchema>): void {
    const topic = topicOf(name, schemaName);
    const known = this.channels.has(channelId);
    this.channels.set(channelId, { topic, encoding });
    if (known || !this.wanted.includes(topic.name)) return;
    const id = this.nextSubscription++;
    this.subscriptions.set(id, channelId);
    this.socket.send(JSON.stringify({ op: "subscribe", subscriptions: [{ id, channelId }] }));
  }
}
