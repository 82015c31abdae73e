import { InputError } from "@goshawk/input";
import { publishToMaster, serveBridge, type CameraPublisher } from "@goshawk/ros";
import { DepthCamera, Lidar } from "@goshawk/sensors";
import { parentPort, workerData } from "node:worker_threads";
import { openWorld } from "../scenario/scenario.ts";
import type { CameraAnswer, CameraOrder, CameraSetup, Capture, Tick } from "./camera-thread.ts";

const {
  source,
  seed,
  config,
  topic,
  format,
  encoding,
  master,
  port,
  hasClock: clock,
} = workerData as CameraSetup;
const { world } = openWorld(source, seed);
const sensor = format === "livox" ? new Lidar(world, config, seed) : new DepthCamera(world, config, seed);
const publishers: CameraPublisher[] = [];
let url = "";

async function connect(): Promise<void> {
  // The ROS 1 bridge is older than the change of name.
  const subprotocol = encoding === "cdr" ? "foxglove.sdk.v1" : "foxglove.websocket.v1";
  const samePort = url === "" ? port : Number(new URL(url).port);
  publishers.push(await serveBridge({ port: samePort, encoding, subprotocol, topic, format, clock }));
  url = publishers[0].url;
  if (master !== undefined) publishers.push(await publishToMaster({ master, topic, format, clock }));
}

function publishImage(camera: DepthCamera, { stamp, trail, actorsStart }: Capture): void {
  const body = trail[trail.length - 1];
  const frame = camera.capture(Math.max(body.time - actorsStart, 0), body);
  if (frame === undefined) return;
  for (const publisher of publishers) publisher.publish({ ...frame, time: stamp });
  camera.release(frame);
}

function publishSweep(lidar: Lidar, { stamp, trail, actorsStart }: Capture): void {
  for (const body of trail) lidar.track(body.time, body);
  const end = trail[trail.length - 1].time;
  const sweep = lidar.sweep(end, actorsStart);
  if (sweep === undefined) return;
  for (const publisher of publishers) publisher.publish({ ...sweep, time: stamp - (end - sweep.time) });
}

async function carryOut(order: CameraOrder): Promise<void> {
  if (order.kind === "capture") {
    if (sensor instanceof Lidar) publishSweep(sensor, order);
    else publishImage(sensor, order);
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
parentPort?.on("message", (order: CameraOrder | Tick) => {
  if (order.kind !== "tick") queue = queue.then(() => answer(order));
  else for (const publisher of publishers) publisher.publishClock(order.time);
});
