import { createSharedMap, findContradictions, type FlightSettings, type Settings } from "@goshawk/navigator";
import type { Worker } from "node:worker_threads";
import { now } from "../clock/clock.ts";
import { rehearsalSettingsOf, rehearse } from "./rehearsal.ts";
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
  isReady = false;

  constructor(onDeath: (cause: string) => void) {
    this.fusion = new JobThread("fusion", onDeath);
    this.plan = new JobThread("plan", onDeath);
  }

  /** Rehearses a flight, so that the first real jobs run compiled code. */
  async warm(config: Settings, signal: AbortSignal): Promise<void> {
    const settings = rehearsalSettingsOf(config);
    if (findContradictions(settings).length > 0) return;
    const { fusion, plan } = this;
    const workers = { fuse: fusion.run.bind(fusion), plan: plan.run.bind(plan) };
    await this.share(settings, createSharedMap(settings));
    await rehearse(settings, workers, () => signal.aborted);
  }

  /** Once only. It waits for the hand-over, as the altitude band may depend on where that happens. */
  setUp(settings: FlightSettings): void {
    void this.share(settings, createSharedMap(settings)).then(() => (this.isReady = true));
  }

  /** When the oldest job of the flight that is under way began. */
  get busySince(): number {
    return this.isReady ? Math.min(this.fusion.busySince, this.plan.busySince) : Infinity;
  }

  private async share(settings: FlightSettings, map: ArrayBufferLike): Promise<void> {
    const setUp: SetUp = { settings, map };
    await Promise.all(
      [this.fusion, this.plan].map((thread) => new Promise((done) => thread.run(setUp, done))),
    );
  }

  close(): void {
    this.fusion.close();
    this.plan.close();
  }
}
