import type { LogRecord } from "@goshawk/flight-log";
import { InputError } from "@goshawk/input";
import { openDisplay, type Display } from "@goshawk/ros";
import { emptyReplay, LiveServer, parseWatchAddress, readPageAssets, ReplayBuilder } from "@goshawk/viewer";
import { workerData } from "node:worker_threads";
import { collectEvery } from "../threads/garbage.ts";
import { joinAsWorker } from "../threads/thread.ts";
import { RosView } from "./ros-view.ts";
import type { Snapshot } from "./snapshot.ts";
import type { VisualizationData, VisualizationMessage, VisualizationRequest } from "./visualization.ts";

/** It yields to fusion and planning too. */
const NICENESS = 8;
const MOST_PROBLEMS = 10;

const port = joinAsWorker(NICENESS);
const { config, watch, backlog } = workerData as VisualizationData;
const post = (message: VisualizationMessage): void => port.postMessage(message);
const collect = collectEvery(5);
const live = watch === undefined ? undefined : await serve(watch);
const display = config.agent.ros.publish.enabled ? connect() : undefined;
const view = display && new RosView(display, config);
let builder: ReplayBuilder | undefined;

port.on("message", (request: VisualizationRequest) => {
  if (request.kind === "close")
    return void Promise.all([live?.close(), display?.close()]).finally(() => process.exit());
  if (request.kind === "snapshot") show(request);
  else if (request.kind !== "begin") add(request);
  else if (live) live.show((builder = new ReplayBuilder(emptyReplay(request.header))).replay);
  Atomics.sub(backlog, 0, 1);
});

async function serve(flag: string | true): Promise<LiveServer | undefined> {
  try {
    const server = new LiveServer(parseWatchAddress(flag), readPageAssets());
    post({ kind: "listening", url: await server.listen() });
    return server;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    post({ kind: "refusal", problem: error.message });
    return undefined;
  }
}

function connect(): Display {
  const { url, publish } = config.agent.ros;
  const problems = new Set<string>();
  return openDisplay(
    { url, namespace: publish.namespace, frameId: publish.frame },
    {
      onLink(up, cause) {
        post({
          kind: "news",
          level: "info",
          message: up ? `publishing under ${publish.namespace}` : `not publishing: ${cause}`,
        });
      },
      onProblem(problem) {
        if (problems.has(problem) || problems.size >= MOST_PROBLEMS) return;
        problems.add(problem);
        post({ kind: "news", level: "warning", message: `publishing: ${problem}` });
      },
    },
  );
}

function add(record: LogRecord): void {
  view?.add(record);
  builder?.add(record);
  live?.add(record);
}

function show(snapshot: Snapshot): void {
  const { time, vehicle, plan } = snapshot;
  // The log has the vehicle only from the hand-over on.
  if (vehicle && plan === undefined) {
    const { position, orientation, velocity } = vehicle;
    add({ kind: "vehicle", time, position, orientation, velocity });
  }
  view?.publish(snapshot);
  live?.flush();
  collect();
}
