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

/** A `SetUp` makes a new engine, and any other message is a job for the last one. Every message gets one answer. */
export function serveJobs<Job extends object>(engine: Engine<Job>): void {
  const port = joinAsWorker();
  let worker: InstanceType<Engine<Job>> | undefined;
  port.on("message", (message: Job | SetUp) => {
    if (!("map" in message)) return port.postMessage(worker?.run(message));
    worker = new engine(message.settings, message.map, stopwatch);
    port.postMessage(null);
  });
}

/** One function for all engines, as code that is compiled for one closure is thrown away on meeting another. */
function stopwatch(): number {
  return performance.now();
}
