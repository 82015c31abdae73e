import type { FlightSettings } from "@goshawk/navigator";
import { collectAll, collectEvery } from "./garbage.ts";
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
  const collect = collectEvery(5);
  let worker: InstanceType<Engine<Job>> | undefined;
  port.on("message", (message: Job | SetUp) => {
    if (!("map" in message)) {
      port.postMessage(worker?.run(message));
      return collect();
    }
    const hasRehearsed = worker !== undefined;
    worker = new engine(message.settings, message.map, stopwatch);
    // Only now, as compiled code goes with the last object of a class.
    if (hasRehearsed) collectAll();
    port.postMessage(null);
  });
}

/** One function for all engines, as code that is compiled for one closure is thrown away on meeting another. */
function stopwatch(): number {
  return performance.now();
}
