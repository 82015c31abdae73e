import type { RosNode } from "@foxglove/ros1";
import { setTimeout as sleep } from "node:timers/promises";
import { addressToward, inTime, startNode, stopNode } from "./ros1-node.ts";
import { RETRY_DELAY, type Transport, type TransportListener } from "./transport.ts";
import { causeOf, topicOf, type Topic } from "./wire.ts";

/** Polls for which a listed topic may have no connected publisher before it is subscribed afresh. */
const PATIENCE = 8;

/** Polling the master notices its death, its restart and new topics alike. */
export class Ros1Client implements Transport {
  private readonly idlePolls = new Map<string, number>();
  private readonly running: Promise<void>;
  private node?: RosNode;
  private closed = false;

  constructor(
    private readonly master: string,
    private readonly wanted: readonly string[],
    private readonly listener: TransportListener,
  ) {
    this.running = this.run();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.running;
  }

  private async run(): Promise<void> {
    while (!this.closed) {
      try {
        await this.poll();
      } catch (error) {
        this.listener.onDown(`ROS 1 master at ${this.master}: ${causeOf(error)}`);
      }
      await sleep(RETRY_DELAY * 1000);
    }
    if (this.node) await stopNode(this.node);
  }

  private async poll(): Promise<void> {
    const node = (this.node ??= await startNode(this.master, await addressToward(this.master), "subscriber"));
    const topics = (await inTime(node.getPublishedTopics())).map(([name, type]) => topicOf(name, type));
    node.removeAllListeners("error").on("error", (error) => this.listener.onProblem(error.message));
    for (const topic of topics) if (this.wanted.includes(topic.name)) this.keepSubscribed(node, topic);
    this.listener.onTopics(topics);
  }

  private keepSubscribed(node: RosNode, topic: Topic): void {
    const subscription = node.subscriptions.get(topic.name);
    if (subscription === undefined) {
      this.idlePolls.set(topic.name, 0);
      node
        .subscribe({ topic: topic.name, dataType: topic.type, tcpNoDelay: true })
        .on("message", (_, bytes) => this.listener.onMessage({ topic, encoding: "ros1", bytes }))
        .on("error", (error) => this.listener.onProblem(`${topic.name}: ${causeOf(error)}`));
      return;
    }
    const connected = [...subscription.publishers().values()].some((link) => link.connection.connected());
    const idle = connected ? 0 : (this.idlePolls.get(topic.name) ?? 0) + 1;
    this.idlePolls.set(topic.name, idle);
    if (idle > PATIENCE) node.unsubscribe(topic.name);
  }
}
