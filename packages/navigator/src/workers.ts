import type { SensorFrame } from "@goshawk/geometry";
import type { FusionJob, FusionResult } from "./fusion-worker.ts";
import type { PlanJob, PlanResult } from "./plan-worker.ts";

/**
 * Carries jobs to a FusionWorker and a PlanWorker, and their results back: at once, on a virtual clock or across
 * threads. Jobs and results survive `structuredClone`. A navigator has at most one of each under way.
 */
export interface Workers {
  fuse(job: FusionJob, done: (result: FusionResult) => void): void;
  plan(job: PlanJob, done: (result: PlanResult) => void): void;
  /** Called once for each frame, when its buffer may be used again. */
  release?(frame: SensorFrame): void;
}
