import { composePoses, type Pose, type SensorFrame } from "@goshawk/geometry";
import type { Telemetry } from "@goshawk/mavlink";
import type { Reading } from "@goshawk/ros";
import { giveBack } from "./frame-pool.ts";
import { correctForMotion } from "./sweep.ts";

const MOST_WAITING = 4;

/**
 * Holds each frame until the estimate has passed its stamp, then gives it the pose of that instant.
 * A sweep comes dated by its last point, and is corrected for the motion before that.
 */
export class FrameFeed {
  /** When the newest frame that got a pose was taken. */
  newestTime = -Infinity;
  private readonly waiting: Reading[] = [];

  constructor(
    private readonly poses: Pick<Telemetry, "knownUntil" | "poseAt">,
    private readonly mount: Pose,
    private readonly onFrame: (frame: SensorFrame) => void,
  ) {}

  add(reading: Reading): void {
    this.waiting.push(reading);
    // The oldest is the next to get its pose, so it stays, unless it is stamped later than a newer one.
    if (this.waiting.length > MOST_WAITING) {
      this.waiting.splice(this.waiting[0].time > reading.time ? 0 : -2, 1).forEach(giveBack);
    }
    this.advance();
  }

  /** To be called whenever the estimate has grown. Of the frames that are ready, only the newest is used. */
  advance(): void {
    const index = this.waiting.findLastIndex(({ time }) => time <= this.poses.knownUntil);
    if (index < 0) return;
    this.waiting.splice(0, index).forEach(giveBack);
    const [reading] = this.waiting.splice(0, 1);
    const body = reading.time > this.newestTime ? this.poses.poseAt(reading.time) : undefined;
    const frame = body && this.place(reading, composePoses(body, this.mount));
    if (frame === undefined) return giveBack(reading);
    this.newestTime = reading.time;
    this.onFrame(frame);
  }

  private place(reading: Reading, pose: Pose): SensorFrame | undefined {
    if (reading.kind === "depth" || reading.offsets === undefined) return { ...reading, pose };
    const { time, points, offsets } = reading;
    const poseAt = (instant: number): Pose | undefined => {
      // Rounding must not carry the last point past what is known.
      const body = this.poses.poseAt(Math.min(instant, time));
      return body && composePoses(body, this.mount);
    };
    return correctForMotion({ kind: "cloud", time, pose, points }, offsets, poseAt, points);
  }
}
