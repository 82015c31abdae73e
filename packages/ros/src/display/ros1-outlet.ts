import type { RosNode } from "@foxglove/ros1";
import { setTimeout as sleep } from "node:timers/promises";
import { addressToward, inTime, startNode, stopNode } from "../ros1-node.ts";
import { causeOf, definitionText, serializer, type Topic } from "../wire.ts";
import { DIAGNOSTICS } from "./messages.ts";
import { RECONNECT_DELAY, type Outlet, type OutletListener } from "./outlet.ts";

/** ROS 1 sums a definition as it is spelt, and the library spells this one's `byte` as `int8`. */
const DIAGNOSTICS_SUM = "60810da900de1dd6ddd437c3503511da";

/** A ROS 1 node. A subscriber that has not taken one message misses the next, and holds up no other. */
export class Ros1Outlet implements Outlet {
  private readonly serializers: ((message: object) => Uint8Array)[];
  private readonly busy = new WeakSet<object>();
  private readonly closing = new AbortController();
  private readonly running: Promise<void>;
  private node?: RosNode;

  constructor(
    private readonly master: string,
    private readonly topics: readonly Topic[],
    private readonly listener: OutletListener,
  ) {
    this.serializers = topics.map(({ type }) => serializer(type, "ros1"));
    this.running = this.run();
  }

  publish(topic: Topic, build: () => object): void {
    const links = this.node?.publications.get(topic.name)?.subscribers().values() ?? [];
    const clients = [...links].map(({ client }) => client).filter((client) => !this.busy.has(client));
    if (clients.length === 0) return;
    const message = this.serializers[this.topics.indexOf(topic)](build());
    const framed = Buffer.concat([Buffer.alloc(4), message]);
    framed.writeUInt32LE(message.length);
    for (const client of clients) {
      this.busy.add(client);
      void client.write(framed).then(() => this.busy.delete(client));
    }
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      try {
        await this.keepAdvertised();
        this.listener.onLink(true, "connected");
      } catch (error) {
        this.listener.onLink(false, `ROS 1 master at ${this.master}: ${causeOf(error)}`);
      }
      await sleep(RECONNECT_DELAY * 1000, undefined, { signal }).catch(() => undefined);
    }
    if (this.node) await stopNode(this.node);
  }

  private async keepAdvertised(): Promise<void> {
    const node = (this.node ??= await this.start());
    const listed = (await inTime(node.getPublishedTopics())).map(([name]) => name);
    for (const { name, type } of this.topics) {
      if (!node.isAdvertising(name)) await inTime(node.advertise({ topic: name, ...describeType(type) }));
      // A master that has started again knows nothing of us.
      else if (!listed.includes(name))
        await inTime(
          node.rosMasterClient.registerPublisher(node.name, name, type, node.rosFollower.url() ?? ""),
        );
    }
  }

  private async start(): Promise<RosNode> {
    const host = await addressToward(this.master);
    const node = await startNode(this.master, host, "publisher");
    // A subscriber that goes away is no problem of ours.
    return node.on("error", () => undefined);
  }
}

function describeType(dataType: string): {
  dataType: string;
  messageDefinitionText: string;
  md5sum?: string;
} {
  const text = definitionText(dataType, "ros1");
  return dataType === DIAGNOSTICS
    ? { dataType, messageDefinitionText: text.replace(/^int8 /gm, "byte "), md5sum: DIAGNOSTICS_SUM }
    : { dataType, messageDefinitionText: text };
}
