import type { Cloud, CloudFilter } from "@goshawk/collision";
import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import type { Mover, Tracker } from "@goshawk/tracker";
import type { MovingParts } from "@goshawk/voxel-map";
import type { FusionResult } from "./fusion-worker.ts";
import { MOST_CLOUDS } from "./plan-worker.ts";
import type { Workers } from "./workers.ts";

/** Trails that may wait for a mapper that has fallen behind. */
const MOST_TRAILS = 500;

/** Tracks what moves in every frame, feeds the mapper the newest whenever it is idle, and keeps a cloud of each for the planner. */
export class FrameQueue {
  /** The last frame that is in the map. */
  fused?: Pick<FusionResult, "frameTime" | "heading">;
  /** As of the newest frame. */
  movers: readonly Mover[] = [];
  private waiting?: SensorFrame;
  private moving: MovingParts = { bodies: [], trails: [] };
  private isBusy: boolean = false;
  private newest: number = -Infinity;
  private clouds: Cloud[] = [];

  constructor(
    private readonly workers: Workers,
    private readonly filter: CloudFilter,
    private readonly tracker: Tracker,
    private start: Vec3 | undefined,
    private readonly onFused: (result: FusionResult) => void,
  ) {}

  /** Returns whether the frame is of use: newer than the last, and with at least one valid measurement. */
  add(frame: SensorFrame): boolean {
    const measurements = frame.kind === "depth" ? frame.depth : frame.points;
    const isValid = frame.kind === "depth" ? (depth: number): boolean => depth > 0 : Number.isFinite;
    if (!(frame.time > this.newest) || !measurements.some(isValid)) {
      this.workers.release?.(frame);
      return false;
    }
    this.newest = frame.time;
    const { movers, bodies, trails } = this.tracker.update(frame);
    this.movers = movers;
    this.moving = { bodies, trails: [...this.moving.trails, ...trails].slice(-MOST_TRAILS) };
    this.clouds = [...this.clouds.slice(1 - MOST_CLOUDS), this.filter.cloudOf(frame, bodies)];
    if (this.waiting !== undefined) this.workers.release?.(this.waiting);
    this.waiting = frame;
    this.dispatch();
    return true;
  }

  /** The clouds since the last call. */
  takeClouds(): Cloud[] {
    return this.clouds.splice(0);
  }

  private dispatch(): void {
    const { waiting: frame, start, moving } = this;
    if (this.isBusy || frame === undefined) return;
    this.isBusy = true;
    this.waiting = this.start = undefined;
    this.moving = { bodies: [], trails: [] };
    this.workers.fuse({ frame, start, moving }, (result) => {
      this.isBusy = false;
      this.fused = { frameTime: result.frameTime, heading: result.heading };
      this.workers.release?.(frame);
      this.onFused(result);
      this.dispatch();
    });
  }
}
