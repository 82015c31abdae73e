import type { SensorFrame } from "@goshawk/geometry";
import { SphericalImage, type ReturnFilter } from "@goshawk/voxel-map";
import type { Samples } from "./samples.ts";
import { View, type PoseError } from "./view.ts";

/** A view is kept this often, s. A little under a lidar's period, so that jitter skips no sweep. */
export const INTERVAL = 0.09;
const KEPT = 10;
/** Over a longer time the pose may have drifted too far, s. */
const OLDEST = 1.5;

/** The present view and some of the last second's, in buffers that are used again. */
export class ViewHistory {
  /** Newest first. */
  readonly past: View[] = [];
  present: View;
  /** Whether the present view will join the past ones. */
  isKept: boolean = false;
  /** For each pixel of a cloud's view, the index of its point. */
  nearest: Int32Array = new Int32Array(0);
  private last: Pick<SensorFrame, "time" | "pose"> | undefined;
  private sphere: SphericalImage | undefined;

  constructor(
    private readonly filter: ReturnFilter,
    private readonly error: PoseError,
  ) {
    this.present = new View(filter, error);
  }

  add(frame: SensorFrame): void {
    const { past } = this;
    if (this.isKept) {
      past.unshift(this.present);
      this.present = (past.length > KEPT ? past.pop() : undefined) ?? new View(this.filter, this.error);
    }
    while (past.length > 0 && frame.time - past[past.length - 1].time > OLDEST) past.pop();
    this.isKept = past.length === 0 || frame.time - past[0].time >= INTERVAL;
    this.present.take(frame, frame.kind === "cloud" ? this.sphereOf() : undefined, this.nearest);
    this.present.slip = this.error.timing * this.turnRateTo(frame);
    this.last = { time: frame.time, pose: frame.pose };
  }

  /** Whether a sample's place was empty in one of the past views that have these places in the list, or else in the oldest. */
  hasAppeared(samples: Samples, cell: number, ages: readonly number[]): boolean {
    const { past, present } = this;
    const x = present.eye[0] + samples.x[cell];
    const y = present.eye[1] + samples.y[cell];
    const z = present.eye[2] + samples.z[cell];
    const deviation = present.deviationAt(samples.depth[cell]);
    for (let n = 0; n < ages.length && past.length > 0; n++) {
      if (past[Math.min(ages[n], past.length - 1)].seesThrough(x, y, z, deviation, present.slip)) return true;
      if (ages[n] >= past.length - 1) break;
    }
    return false;
  }

  private turnRateTo({ time, pose }: SensorFrame): number {
    if (this.last === undefined) return 0;
    const cosine = this.last.pose.orientation.reduce((sum, part, n) => sum + part * pose.orientation[n], 0);
    return (2 * Math.acos(Math.min(Math.abs(cosine), 1))) / (time - this.last.time);
  }

  private sphereOf(): SphericalImage {
    if (this.sphere !== undefined) return this.sphere;
    this.sphere = new SphericalImage(this.filter.sensor.view?.elevation ?? [-Math.PI / 2, Math.PI / 2]);
    this.nearest = new Int32Array(this.sphere.width * this.sphere.height);
    return this.sphere;
  }
}
