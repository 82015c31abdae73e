import type { Pose, Vec3 } from "@goshawk/geometry";
import type { Target } from "@goshawk/vehicle";
import type { Fault } from "./faults.ts";

/** The vehicle at one instant. */
export interface Moment extends Pose {
  /** On the clock of `Stage.now`. */
  readonly time: number;
  /** Seconds since the world's actors set off, or 0 while they wait. The rig fills it in. */
  readonly worldTime?: number;
  readonly velocity: Vec3;
  readonly mode: string;
  readonly isLanding: boolean;
  /** The companion's setpoint, while one is in force. */
  readonly target?: Target;
}

/** What a vehicle, simulated or followed, needs of the program around it. */
export interface Stage {
  /** Seconds since the start. */
  now(): number;
  /** About 100 times a second. */
  onMoment(moment: Moment): void;
  announce(event: { event: string } & Record<string, unknown>): void;
}

export interface Vehicle {
  /** Where the agent should connect; an outside autopilot has its own ports. */
  readonly url?: string;
  /** Between the setpoints that arrived. */
  readonly setpointGapsMs: readonly number[];
  /** The pilot switches to OFFBOARD or GUIDED as soon as the autopilot allows. */
  handOver?(): void;
  suffer?(fault: Fault): void;
  close(): Promise<void>;
}
