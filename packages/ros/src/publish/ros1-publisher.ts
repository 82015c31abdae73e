import { InputError } from "@goshawk/input";
import { z } from "zod";
import { parseOptions } from "../options.ts";
import { inTime, startNode, stopNode } from "../ros1-node.ts";
import { causeOf, definitionText } from "../wire.ts";
import { cameraShape, CLOCK, clockMessage, streamsOf, type CameraPublisher } from "./messages.ts";

const optionsSchema = z.strictObject({
  master: z.url({ protocol: /^http$/, error: "expected http://HOST:PORT" }),
  ...cameraShape,
});

const HOST = "127.0.0.1";
/** While this many messages are unsent, frames are left out. */
const MOST_BACKLOG = 60;

/** Publishes a camera as a ROS 1 node that listens on loopback. */
export async function publishToMaster(options: z.input<typeof optionsSchema>): Promise<CameraPublisher> {
  const { master, clock, ...camera } = parseOptions(optionsSchema, options);
  const streams = streamsOf(camera);
  const node = await startNode(master, HOST, "publisher");
  try {
    for (const { name, type } of [...streams.map((stream) => stream.topic), ...(clock ? [CLOCK] : [])]) {
      const messageDefinitionText = definitionText(type, "ros1");
      await inTime(node.advertise({ topic: name, dataType: type, messageDefinitionText }));
    }
  } catch (error) {
    await stopNode(node);
    throw new InputError(`ROS 1 master at ${master}: ${causeOf(error)}`);
  }
  let backlog = 0;
  const sent = (): void => void backlog--;
  return {
    url: master,
    publish(image) {
      if (backlog > MOST_BACKLOG) return;
      for (const { topic, build } of streams) {
        backlog++;
        node.publish(topic.name, build(image)).then(sent, sent);
      }
    },
    publishClock(time) {
      if (!clock || backlog > MOST_BACKLOG) return;
      backlog++;
      node.publish(CLOCK.name, clockMessage(time)).then(sent, sent);
    },
    close: () => stopNode(node),
  };
}
