import { clamp, wrapAngle } from "@goshawk/geometry";

/** Rate per radian of error, 1/s. */
const GAIN = 5;
/** Seconds to reach the full rate. Yaw is a multirotor's weakest axis, and a step would cost it thrust. */
const SPIN_UP = 0.2;
const LONGEST_STEP = 0.1;

/** Turns smoothly toward a target yaw, within a rate limit. */
export class YawFollower {
  rate: number = 0;
  target: number;

  constructor(
    public yaw: number,
    private readonly maxRate: number,
  ) {
    this.target = this.yaw = wrapAngle(yaw);
  }

  advance(seconds: number): void {
    const dt = Math.min(seconds, LONGEST_STEP);
    const wanted = clamp(GAIN * wrapAngle(this.target - this.yaw), -this.maxRate, this.maxRate);
    const change = (this.maxRate * dt) / SPIN_UP;
    this.rate += clamp(wanted - this.rate, -change, change);
    this.yaw = wrapAngle(this.yaw + this.rate * dt);
  }
}
