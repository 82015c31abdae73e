import type { Config } from "@goshawk/config";
import type { SensorFrame, Vec3 } from "@goshawk/geometry";
import type { Target } from "@goshawk/mavlink";
import {
  Navigator,
  type FlightSettings,
  type PlanJob,
  type PlanResult,
  type Setpoint,
  type Workers,
} from "@goshawk/navigator";
import { endTime, startTime, stateAt, type Trajectory } from "@goshawk/primitives";
import { isInsideFence } from "../airspace.ts";
import { giveBack } from "../camera/frame-pool.ts";
import { now } from "../clock.ts";
import { describePoint } from "../figures.ts";
import type { Journal } from "../record/journal.ts";
import type { Fault } from "../supervisor.ts";
import type { PlanningThreads } from "../threads/planning-threads.ts";
import type { Itinerary } from "./itinerary.ts";
import type { Trouble } from "./watchdog.ts";

interface GuidanceParts {
  readonly config: Config & FlightSettings;
  readonly threads: PlanningThreads;
  readonly itinerary: Itinerary;
  readonly journal: Journal;
  onFault(fault: Fault, detail: string): void;
}

const FENCE_STEP = 0.02;

/** The navigator, led through the itinerary and kept inside the geofence. */
export class Guidance {
  private readonly navigator: Navigator;
  private newest: Setpoint;

  constructor(
    private readonly parts: GuidanceParts,
    { position, yaw }: Target,
  ) {
    const { config, threads, journal } = parts;
    const workers: Workers = {
      fuse: (job, done) => threads.fusion.run(job, done),
      plan: (job, done) =>
        threads.plan.run(job, (result: PlanResult) => {
          this.screen(job, result);
          done(result);
        }),
      release: giveBack,
    };
    const start = { time: now(), position, yaw };
    this.navigator = new Navigator(config, start, workers, (event) => journal.noteNavigator(event));
    this.newest = this.navigator.update(start.time);
  }

  get position(): Vec3 {
    return this.newest.position;
  }

  get isAtRest(): boolean {
    return !["flying", "stopping"].includes(this.navigator.status.phase);
  }

  update(time: number): Setpoint {
    return (this.newest = this.navigator.update(time));
  }

  addFrame(frame: SensorFrame): void {
    this.navigator.addFrame(frame);
  }

  /** Sets off for the itinerary's goal, if it has one. */
  go(): void {
    const { itinerary, journal } = this.parts;
    const { goal } = itinerary;
    if (goal === undefined) return;
    this.navigator.setGoal(goal);
    journal.recorder?.write({ kind: "goal", time: now(), position: goal });
    journal.announce("info", `going to ${describePoint(goal)}`, { goal });
  }

  stop(reason: string): void {
    this.navigator.stop(reason);
  }

  /** Moves on to the next goal when one is reached. Returns the navigator's verdict on one that cannot be. */
  progress(): Trouble | undefined {
    const { itinerary, journal } = this.parts;
    const { phase, reason } = this.navigator.status;
    if (itinerary.goal === undefined) return undefined;
    if (phase === "unreachable" || phase === "stalled") return { fault: phase, detail: reason };
    if (phase === "reached" || itinerary.isPassed(this.position)) {
      journal.announce("info", `reached ${describePoint(itinerary.goal)}`, { reached: itinerary.goal });
      itinerary.advance();
      this.go();
    }
    return undefined;
  }

  /**
   * A trajectory that leaves the geofence is never committed: the fault stops the navigator, which then
   * drops the plan. A swerve from an obstacle is let through.
   */
  private screen(job: PlanJob, { trajectory, isBlocked }: PlanResult): void {
    const { config } = this.parts;
    if (!config.agent.safety.geofence || !trajectory || isBlocked || !job.goal) return;
    const outside = findOutside(config, trajectory);
    if (outside) this.parts.onFault("geofence", `the way leads out, at ${describePoint(outside)}`);
  }
}

function findOutside(config: Config, trajectory: Trajectory): Vec3 | undefined {
  for (let time = startTime(trajectory); time < endTime(trajectory) + FENCE_STEP; time += FENCE_STEP) {
    const { position } = stateAt(trajectory, time);
    if (!isInsideFence(config, position)) return position;
  }
  return undefined;
}
