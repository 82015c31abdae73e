import type { Pose } from "@goshawk/geometry";
import type { Telemetry, VehicleState } from "@goshawk/mavlink";
import { now } from "./clock.ts";

/** A clock that is set back by more than this was restarted or paused, and is not waited for, s. */
const LONGEST_WAIT = 1;

/**
 * The autopilot's clock, on which trajectories run: a simulator's may be slower or faster than ours.
 * It starts at our own time, and never runs back.
 */
export class FlightClock {
  private origin: number;
  private newest: number;

  constructor(
    private readonly telemetry: Pick<Telemetry, "autopilotTime" | "stamped">,
    private readonly localTime: () => number = now,
  ) {
    this.newest = localTime();
    this.origin = telemetry.autopilotTime(this.newest) - this.newest;
  }

  now(): number {
    const time = this.at(this.localTime());
    if (time < this.newest - LONGEST_WAIT) this.origin += time - this.newest;
    return (this.newest = Math.max(this.newest, time));
  }

  at(localTime: number): number {
    return this.telemetry.autopilotTime(localTime) - this.origin;
  }

  /** The newest estimate; this and the next two are the telemetry's, on this clock. */
  get state(): VehicleState | undefined {
    const { latest } = this.telemetry.stamped;
    return latest && { ...latest, time: latest.time - this.origin };
  }

  get knownUntil(): number {
    return this.telemetry.stamped.knownUntil - this.origin;
  }

  poseAt(time: number): Pose | undefined {
    return this.telemetry.stamped.poseAt(time + this.origin);
  }
}
