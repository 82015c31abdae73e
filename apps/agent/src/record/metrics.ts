import { PerformanceObserver } from "node:perf_hooks";
import { Durations } from "./durations.ts";

/** What is measured from the first setpoint of the navigator to the last. */
export class Metrics {
  readonly setpointGaps = new Durations();
  readonly gcPauses = new Durations();
  readonly replans = new Durations();
  readonly fusions = new Durations();
  /** By the autopilot's estimate, m. */
  distance = 0;
  startedAt: number | undefined;
  private lastSetpointAt = 0;
  private readonly errors = { count: 0, squares: 0, max: 0 };
  private readonly collections = new PerformanceObserver((list) => {
    for (const { startTime, duration } of list.getEntries()) {
      if (startTime / 1e3 <= this.lastSetpointAt + 0.1) this.gcPauses.add(duration);
    }
  });

  addSetpoint(time: number): void {
    if (this.startedAt === undefined) this.collections.observe({ entryTypes: ["gc"] });
    else this.setpointGaps.add((time - this.lastSetpointAt) * 1e3);
    this.startedAt ??= time;
    this.lastSetpointAt = time;
  }

  addTrackingError(error: number): void {
    this.errors.count += 1;
    this.errors.squares += error ** 2;
    this.errors.max = Math.max(this.errors.max, error);
  }

  finish(): object {
    this.collections.disconnect();
    const { count, squares, max } = this.errors;
    return {
      distance: this.distance,
      flightTime: this.lastSetpointAt - (this.startedAt ?? 0),
      trackingError: { rms: Math.sqrt(squares / Math.max(count, 1)), max },
      replanMs: this.replans.spread,
      fusionMs: this.fusions.spread,
      setpointGapMs: this.setpointGaps.spread,
      gcPauseMs: this.gcPauses.spread,
      peakResidentMb: process.resourceUsage().maxRSS / 1024,
    };
  }
}
