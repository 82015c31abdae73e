import { distance, type Vec3 } from "@goshawk/geometry";
import type { FeedForwardTerms, TrackingError } from "@goshawk/tracking";
import { PerformanceObserver } from "node:perf_hooks";
import { now } from "../clock/clock.ts";
import { Durations } from "./durations.ts";

class Errors {
  private count = 0;
  private squares = 0;
  private max = 0;

  add(error: number): void {
    this.count += 1;
    this.squares += error ** 2;
    this.max = Math.max(this.max, error);
  }

  get spread(): { rms: number; max: number } {
    return { rms: Math.sqrt(this.squares / Math.max(this.count, 1)), max: this.max };
  }
}

/** What is measured from the first setpoint of the navigator to the last. */
export class Metrics {
  readonly setpointGaps = new Durations();
  readonly gcPauses = new Durations();
  readonly replans = new Durations();
  readonly fusions = new Durations();
  feedForward: FeedForwardTerms | undefined;
  /** On this computer's clock, like the gaps and pauses. */
  startedAt: number | undefined;
  private lastSetpointAt = 0;
  private flight: { readonly from: number; to: number } | undefined;
  private cpuAtStart: NodeJS.CpuUsage | undefined;
  /** By the autopilot's estimate, m. */
  private distance = 0;
  private position: Vec3 | undefined;
  private readonly errors = { fromSetpoint: new Errors(), distance: new Errors(), share: new Errors() };
  private readonly collections = new PerformanceObserver((list) => {
    for (const { startTime, duration } of list.getEntries()) {
      if (startTime / 1e3 <= this.lastSetpointAt + 0.1) this.gcPauses.add(duration);
    }
  });

  addSetpoint(flightTime: number): void {
    const time = now();
    if (this.startedAt === undefined) this.collections.observe({ entryTypes: ["gc"] });
    else this.setpointGaps.add((time - this.lastSetpointAt) * 1e3);
    this.cpuAtStart ??= process.cpuUsage();
    this.startedAt ??= time;
    this.lastSetpointAt = time;
    (this.flight ??= { from: flightTime, to: flightTime }).to = flightTime;
  }

  addEstimate(position: Vec3, error: TrackingError | undefined): void {
    this.distance += distance(position, this.position ?? position);
    this.position = position;
    if (error === undefined) return;
    for (const name of ["fromSetpoint", "distance", "share"] as const) this.errors[name].add(error[name]);
  }

  /** The next position is in another frame. */
  forgetPosition(): void {
    this.position = undefined;
  }

  finish(): object {
    this.collections.disconnect();
    const { user, system } = process.cpuUsage(this.cpuAtStart);
    return {
      distance: this.distance,
      flightTime: this.flight ? this.flight.to - this.flight.from : 0,
      trackingError: this.errors.fromSetpoint.spread,
      pathError: this.errors.distance.spread,
      marginUsed: this.errors.share.spread,
      feedForward: this.feedForward,
      replanMs: this.replans.spread,
      fusionMs: this.fusions.spread,
      setpointGapMs: this.setpointGaps.spread,
      gcPauseMs: this.gcPauses.spread,
      coresUsed: this.startedAt === undefined ? 0 : (user + system) / 1e6 / (now() - this.startedAt),
      peakResidentMb: process.resourceUsage().maxRSS / 1024,
    };
  }
}
