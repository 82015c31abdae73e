import type { Cloud } from "@goshawk/collision";
import { Planner, type FlightSettings, type Plan, type PlanRequest } from "@goshawk/planner";
import { VoxelMap } from "@goshawk/voxel-map";
import { cloudOfMover } from "./mover-cloud.ts";

export interface PlanJob extends Omit<PlanRequest, "clouds"> {
  /** True for a flight's first job: nothing of an earlier flight carries over. */
  readonly isFirst: boolean;
  /** Each cloud is sent once, and kept here until a frame as new as it is fused. */
  readonly newClouds: readonly Cloud[];
  readonly fusedUpTo: number;
}

export type PlanResult = Plan;

/** Bounds the work of a replan when the mapper has fallen far behind; the newest clouds are kept. */
export const MOST_CLOUDS = 32;

/** Runs the planner against the shared map, on any thread. */
export class PlanWorker {
  private readonly map: VoxelMap;
  private planner: Planner;
  private clouds: readonly Cloud[] = [];
  private isUsed: boolean = false;

  constructor(
    private readonly settings: FlightSettings,
    map: ArrayBufferLike,
    private readonly stopwatch?: () => number,
  ) {
    this.map = VoxelMap.from(map);
    this.planner = new Planner(settings, this.map, stopwatch);
  }

  run({ isFirst, newClouds, fusedUpTo, ...request }: PlanJob): PlanResult {
    if (isFirst && this.isUsed) {
      this.planner = new Planner(this.settings, this.map, this.stopwatch);
      this.clouds = [];
    }
    this.isUsed = true;
    this.clouds = [...this.clouds, ...newClouds].filter(({ time }) => time > fusedUpTo).slice(-MOST_CLOUDS);
    // `paper` does not plan in time, so it meets each mover as an obstacle at its present place.
    const movers = this.settings.planner.profile === "paper" ? (request.movers ?? []) : [];
    const standing = movers.map((mover) => cloudOfMover(mover, request.time));
    return this.map.locked(() => this.planner.replan({ ...request, clouds: [...this.clouds, ...standing] }));
  }
}
