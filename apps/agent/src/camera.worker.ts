import { openSource, type SourceOptions } from "@goshawk/ros";
import { workerData } from "node:worker_threads";
import type { CameraMessage } from "./camera/camera.ts";
import { FramePool } from "./camera/frame-pool.ts";
import { collectEvery } from "./threads/garbage.ts";
import { joinAsWorker } from "./threads/thread.ts";

const port = joinAsWorker();
const pool = new FramePool();
const collect = collectEvery(1);
const post = (message: CameraMessage): void => port.postMessage(message);

const source = openSource(workerData as SourceOptions, {
  onReading(fresh) {
    const reading = pool.lend(fresh);
    if (reading) post({ kind: "reading", reading });
    setImmediate(collect);
  },
  onGoal: (goal) => post({ kind: "goal", goal }),
  onLink: (up, cause) => post({ kind: "link", up, cause }),
  onProblem: (problem) => post({ kind: "problem", problem }),
});

port.on("message", (request: "topics" | "close") => {
  if (request === "close") {
    void source.close().finally(() => process.exit());
    return;
  }
  source.topics().then(
    (topics) => post({ kind: "topics", topics }),
    (error: Error) => post({ kind: "topics", topics: error.message }),
  );
});
