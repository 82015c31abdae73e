import { createSharedMap, type FlightSettings } from "@goshawk/navigator";
import type { Worker } from "node:worker_threads";
import { now } from "../clock/clock.ts";
import type { SetUp } from "./serve-jobs.ts";
import { startThread } from "./thread.ts";

/** A thread that answers one message at a time. */
class JobThread {
  private readonly worker: Worker;
  private done: ((result: never) => void) | undefined;
  busySince = Infinity;

  constructor(name: string, onDeath: (cause: string) => void) {
    this.worker = startThread(name, undefined, onDeath);
    this.worker.on("message", (result: unknown) => {
      const { done } = this;
      this.done = undefined;
      this.busySince = Infinity;
      done?.(result as never);
    });
  }

  run(job: unknown, done: (result: never) => void): void {
    this.done = done;
    this.busySince = now();
    this.worker.postMessage(job);
  }

  close(): void {
    void this.worker.removeAllListeners("exit").terminate();
  }
}

/** Fusion and planning, each on its own thread, over one map in shared memory. */
export class PlanningThreads {
  readonly fusion: JobThread;
  readonly plan: JobThread;
  private readyCount = 0;

  constructor(onDeath: (cause: string) => void) {
    this.fusion = new JobThread("fusion", onDeath);
    this.plan = new JobThread("plan", onDeath);
  }

  /** Once only. It waits for the hand-over, as the altitude band may depend on where that happens. */
  setUp(settings: FlightSettings): void {
    const setUp: SetUp = { settings, map: createSharedMap(settings) };
    for (const thread of [this.fusion, this.plan]) thread.run(setUp, () => (this.readyCount += 1));
  }

  get isReady(): boolean {
    return this.readyCount === 2;
  }

  /** When the oldest job that is under way began. */
  get busySince(): number {
    return Math.min(this.fusion.busySince, this.plan.busySince);
  }

  close(): void {
    this.fusion.close();
    this.plan.close();
  }
}
