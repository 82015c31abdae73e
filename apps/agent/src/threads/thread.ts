import { readdirSync } from "node:fs";
import { getPriority, setPriority } from "node:os";
import {
  getEnvironmentData,
  setEnvironmentData,
  Worker,
  type MessagePort,
  parentPort,
} from "node:worker_threads";

/** Steps of priority below and above the process's. Any lower, and other programs would starve the workers. */
const NICENESS = 3;
const LEAD = 10;
const PRIORITY = "priority";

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

/** So that on a full processor this thread goes first. To be called before any worker starts. */
export function leadThreads(): void {
  // Only Linux keeps a priority for each thread.
  if (process.platform !== "linux") return;
  const priority = getPriority();
  setEnvironmentData(PRIORITY, priority);
  // V8 compiles on these. Starving them would leave every thread in slow code.
  const helpers = readdirSync("/proc/self/task")
    .map(Number)
    .filter((thread) => thread !== process.pid);
  for (const thread of helpers) setPriority(thread, Math.min(priority + NICENESS, 19));
  try {
    setPriority(Math.max(priority - LEAD, -20));
  } catch {
    // It takes root, or the service's LimitNICE.
  }
}

/** Called first by each worker, which thereby gives way to the setpoint thread. */
export function joinAsWorker(niceness: number = NICENESS): MessagePort {
  if (parentPort === null) throw new Error("this file runs only as a worker thread");
  const priority = Number(getEnvironmentData(PRIORITY) ?? getPriority());
  if (process.platform === "linux") setPriority(Math.min(priority + niceness, 19));
  return parentPort;
}
