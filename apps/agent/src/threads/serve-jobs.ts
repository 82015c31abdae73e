import type { FlightSettings } from "@goshawk/navigator";
import { joinAsWorker } from "./thread.ts";

export interface SetUp {
  readonly settings: FlightSettings;
  readonly map: ArrayBufferLike;
}

type Engine<Job> = new (
  settings: FlightSettings,
  map: ArrayBufferLike,
  stopwatch: () => number,
) => { run(job: Job): unknown };

/** The first message sets the engine up, and each later one is a job. Every message gets one answer. */
export function serveJobs<Job>(engine: Engine<Job>): void {
  const port = joinAsWorker();
  port.once("message", ({ settings, map }: SetUp) => {
    const worker = new engine(settings, map, () => performance.now());
    port.on("message", (job: Job) => port.postMessage(worker.run(job)));
    port.postMessage(null);
  });
}
