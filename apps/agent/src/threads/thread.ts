import { getPriority, setPriority } from "node:os";
import { Worker, type MessagePort, parentPort } from "node:worker_threads";

/** Starts `<name>.worker.ts`. `onDeath` is told once if it ends, however that happens. */
export function startThread(name: string, data: unknown, onDeath: (cause: string) => void): Worker {
  const worker = new Worker(new URL(`./${name}.worker.js`, import.meta.url), {
    workerData: data,
    // V8 lets a heap grow in proportion to its limit, which by default is gigabytes.
    resourceLimits: { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 256 },
  });
  let cause = "it exited";
  worker.on("error", (error: unknown) => (cause = error instanceof Error ? error.message : String(error)));
  worker.on("exit", () => onDeath(`the ${name} thread died: ${cause}`));
  return worker;
}

/** Called first by each worker, so that on a full processor the setpoint thread goes first. */
export function joinAsWorker(niceness: number = 3): MessagePort {
  if (parentPort === null) throw new Error("this file runs only as a worker thread");
  // Only Linux keeps a priority for each thread.
  if (process.platform === "linux") setPriority(Math.min(getPriority() + niceness, 19));
  return parentPort;
}
