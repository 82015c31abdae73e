import type { Telemetry } from "@goshawk/mavlink";

export type AutopilotClock = Pick<Telemetry, "autopilotTime" | "localTime">;

/** The offset is the median over this many ticks, as any one may have been delayed. */
const TICKS = 11;
/** Clocks that are this near are one and the same, as PX4's and Gazebo's are, s. */
const SAME_CLOCK = 0.02;

/** A simulator's time, from `/clock`. It keeps pace with the autopilot's clock, however unevenly both run. */
export class SimulatedTime {
  private newest: { readonly time: number; readonly arrivedAt: number } | undefined;
  private offsets: number[] = [];

  constructor(private readonly autopilot: AutopilotClock) {}

  tick(time: number, arrivedAt: number): void {
    this.newest = { time, arrivedAt };
    const offset = time - this.autopilot.autopilotTime(arrivedAt);
    if (Number.isFinite(offset)) this.offsets = [...this.offsets.slice(1 - TICKS), offset];
  }

  /** The local time of a stamp. Undefined if the stamp is nearer to `wallTime`, and so not in simulated time. */
  date(stamp: number, wallTime: number): number | undefined {
    const { newest, offsets } = this;
    if (newest === undefined || !this.isSimulated(stamp, wallTime)) return undefined;
    // Until the autopilot is heard, only the preflight checks look at frames.
    if (offsets.length === 0) return newest.arrivedAt + stamp - newest.time;
    const offset = offsets.toSorted((a, b) => a - b)[offsets.length >> 1];
    return this.autopilot.localTime(Math.abs(offset) < SAME_CLOCK ? stamp : stamp - offset);
  }

  /** A local time on a clock that keeps the stamp's pace; NaN while that is the autopilot's, and not yet heard. */
  inStepWith(stamp: number, localTime: number, wallTime: number): number {
    return this.isSimulated(stamp, wallTime) ? this.autopilot.autopilotTime(localTime) : localTime;
  }

  private isSimulated(stamp: number, wallTime: number): boolean {
    return this.newest !== undefined && Math.abs(stamp - this.newest.time) <= Math.abs(stamp - wallTime);
  }
}
