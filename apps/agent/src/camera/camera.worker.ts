import { openSource, type SourceOptions } from "@goshawk/ros";
import { workerData } from "node:worker_threads";
import type { CameraMessage, CameraRequest } from "./camera.ts";
import { FramePool } from "./frame-pool.ts";
import { screened, type Screen } from "./screen.ts";
import { datedByLastPoint } from "./sweep.ts";
import { now } from "../clock/clock.ts";
import { collectEvery } from "../threads/garbage.ts";
import { joinAsWorker } from "../threads/thread.ts";

/** A simulator may tick a thousand times a second, which the setpoint thread is spared. */
const TICK_INTERVAL = 0.03;

const port = joinAsWorker();
const pool = new FramePool();
const collect = collectEvery(1);
const post = (message: CameraMessage): void => port.postMessage(message);
let tickedAt = -Infinity;
let [period, dueAt] = [0, -Infinity];
let screen: Screen | undefined;

const source = openSource(workerData as SourceOptions, {
  onReading(stamped) {
    if (now() < dueAt) return;
    // Jitter must not cost a frame that keeps the rate on average.
    dueAt = Math.max(dueAt + period, now() + period / 2);
    const fresh = datedByLastPoint(stamped);
    const reading = pool.lend(screen ? screened(fresh, screen) : fresh);
    if (reading) post({ kind: "reading", reading });
    setImmediate(collect);
  },
  onGoal: (goal) => post({ kind: "goal", goal }),
  onClock(time) {
    if (now() - tickedAt < TICK_INTERVAL) return;
    tickedAt = now();
    post({ kind: "clock", time });
  },
  onLink: (up, cause) => post({ kind: "link", up, cause }),
  onProblem: (problem) => post({ kind: "problem", problem }),
});

port.on("message", (request: CameraRequest) => {
  if (typeof request === "object") {
    if ("mostRate" in request) period = 1 / request.mostRate;
    else screen = request;
    return;
  }
  if (request === "close") {
    void source.close().finally(() => process.exit());
    return;
  }
  source.topics().then(
    (topics) => post({ kind: "topics", topics }),
    (error: Error) => post({ kind: "topics", topics: error.message }),
  );
});
