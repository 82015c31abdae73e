import type { Config } from "@goshawk/config";
import type { SensorFrame } from "@goshawk/geometry";
import {
  createSharedMap,
  FusionWorker,
  PlanWorker,
  type FlightSettings,
  type FusionJob,
  type FusionResult,
  type PlanJob,
  type PlanResult,
  type Workers,
} from "@goshawk/navigator";

/** Keeps a sum such as 0.07 + 0.01 from missing its tick. */
const ROUNDING = 1e-9;

interface Pending {
  readonly due: number;
  readonly finish: () => void;
}

/**
 * The navigator's two workers on a virtual clock. A fusion runs when its time is up, so the map lags the
 * camera; a replan runs at once, on the map as it is then, and is delivered when its time is up.
 */
export class VirtualWorkers implements Workers {
  /** The real time that each job took. */
  readonly fusionMs: number[] = [];
  readonly replanMs: number[] = [];
  private readonly fuser: FusionWorker;
  private readonly planner: PlanWorker;
  private readonly delays: Config["simulator"];
  private pending: Pending[] = [];
  private now = 0;

  constructor(
    settings: Config & FlightSettings,
    readonly release: (frame: SensorFrame) => void,
  ) {
    const map = createSharedMap(settings);
    this.fuser = new FusionWorker(settings, map, () => performance.now());
    this.planner = new PlanWorker(settings, map, () => performance.now());
    this.delays = settings.simulator;
  }

  fuse(job: FusionJob, done: (result: FusionResult) => void): void {
    const finish = (): void => {
      const { result, ms } = timed(() => this.fuser.run(job));
      this.fusionMs.push(ms);
      done(result);
    };
    this.pending.push({ due: this.now + this.delays.fusionTime, finish });
  }

  plan(job: PlanJob, done: (result: PlanResult) => void): void {
    const { result, ms } = timed(() => this.planner.run(job));
    // A job without a goal only checks the committed trajectory, and would flatter the median.
    if (job.goal !== undefined) this.replanMs.push(ms);
    this.pending.push({ due: this.now + this.delays.replanTime, finish: () => done(result) });
  }

  advanceTo(now: number): void {
    this.now = now;
    const finished = this.pending.filter(({ due }) => due <= now + ROUNDING);
    this.pending = this.pending.filter((job) => !finished.includes(job));
    for (const { finish } of finished) finish();
  }
}

function timed<T>(work: () => T): { result: T; ms: number } {
  const startedAt = performance.now();
  const result = work();
  return { result, ms: performance.now() - startedAt };
}
