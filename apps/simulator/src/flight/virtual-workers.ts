import type { Config } from "@goshawk/config";
import type { SensorFrame } from "@goshawk/geometry";
import {
  createSharedMap,
  FusionWorker,
  PlanWorker,
  type FlightSettings,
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

  fuse(...[job, done]: Parameters<Workers["fuse"]>): void {
    const finish = (): void => done(timed(this.fusionMs, () => this.fuser.run(job)));
    this.pending.push({ due: this.now + this.delays.fusionTime, finish });
  }

  plan(...[job, done]: Parameters<Workers["plan"]>): void {
    const result = timed(this.replanMs, () => this.planner.run(job));
    this.pending.push({ due: this.now + this.delays.replanTime, finish: () => done(result) });
  }

  advanceTo(now: number): void {
    this.now = now;
    const finished = this.pending.filter(({ due }) => due <= now + ROUNDING);
    this.pending = this.pending.filter((job) => !finished.includes(job));
    for (const { finish } of finished) finish();
  }
}

function timed<T>(record: number[], work: () => T): T {
  const startedAt = performance.now();
  const result = work();
  record.push(performance.now() - startedAt);
  return result;
}
