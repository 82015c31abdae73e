import { InputError } from "@goshawk/input";
import { publishToMaster, serveBridge, type CameraPublisher } from "@goshawk/ros";
import { parentPort, workerData } from "node:worker_threads";
import { openWorld } from "./scenario.ts";
import type { CameraAnswer, CameraOrder, CameraSetup } from "./serve/camera-thread.ts";
import { DepthCamera } from "./vehicle/depth-camera.ts";

const { source, seed, config, topic, format, encoding, master, port } = workerData as CameraSetup;
const camera = new DepthCamera(openWorld(source, seed).world, config, seed);
const publishers: CameraPublisher[] = [];
let url = "";

async function connect(): Promise<void> {
  // The ROS 1 bridge is older than the change of name.
  const subprotocol = encoding === "cdr" ? "foxglove.sdk.v1" : "foxglove.websocket.v1";
  const samePort = url === "" ? port : Number(new URL(url).port);
  publishers.push(await serveBridge({ port: samePort, encoding, subprotocol, topic, format }));
  url = publishers[0].url;
  if (master !== undefined) publishers.push(await publishToMaster({ master, topic, format }));
}

async function carryOut(order: CameraOrder): Promise<void> {
  if (order.kind === "capture") {
    const frame = camera.capture(order.stamp, order.body);
    if (frame === undefined) return;
    for (const publisher of publishers) publisher.publish(frame);
    camera.release(frame);
  } else if (order.isUp) {
    await connect();
  } else {
    await Promise.all(publishers.splice(0).map((publisher) => publisher.close()));
  }
}

async function answer(order: CameraOrder): Promise<void> {
  const problem = await carryOut(order).catch((error: unknown) => {
    if (error instanceof InputError) return error.message;
    throw error;
  });
  parentPort?.postMessage({ url, problem: problem ?? undefined } satisfies CameraAnswer);
}

let queue = answer({ kind: "link", isUp: true });
parentPort?.on("message", (order: CameraOrder) => (queue = queue.then(() => answer(order))));
