import { distance, norm, type Vec3 } from "@goshawk/geometry";
import type { Status } from "@goshawk/navigator";
import type { World } from "@goshawk/world";
import type { Sample } from "./observer.ts";
import type { Ending } from "./summary.ts";

export const GOAL_TOLERANCE = 0.2;
export const REST_SPEED = 0.03;
/** An autopilot never holds as still as the ideal controller, m/s. */
export const HOVER_SPEED = 0.1;

/** Gusts and state noise may never let a vehicle fall below `speed`; `time` seconds in a hover count as rest too. */
export interface Settling {
  readonly speed: number;
  readonly time: number;
}

export const IDEAL_SETTLING: Settling = { speed: REST_SPEED, time: 3 };

export interface Rules {
  readonly goal: Vec3;
  readonly radius: number;
  readonly timeout: number;
  readonly settling?: Settling;
}

/** Decides from the true state when a flight is over. */
export class Judge {
  private lastUnderWay = 0;

  constructor(
    private readonly world: World,
    private readonly rules: Rules,
  ) {}

  verdict({ time, state, clearance }: Sample, status: Status): Ending | undefined {
    const { goal, radius, timeout } = this.rules;
    if (clearance < radius) return collisionAt(this.world, state.position, time);
    const miss = distance(state.position, goal);
    const ending = this.endingAtRest(time, norm(state.velocity), miss, status);
    if (ending !== undefined || time < timeout) return ending;
    return {
      outcome: "timeout",
      reason: `still ${miss.toFixed(1)} m from the goal after ${timeout} s (--timeout)`,
    };
  }

  private endingAtRest(
    time: number,
    speed: number,
    miss: number,
    { phase, reason }: Status,
  ): Ending | undefined {
    if (phase !== "reached" && phase !== "unreachable" && phase !== "stalled") {
      this.lastUnderWay = time;
      return undefined;
    }
    const { settling = IDEAL_SETTLING } = this.rules;
    const settled = time - this.lastUnderWay >= settling.time;
    if (speed > settling.speed && !settled) return undefined;
    if (miss <= GOAL_TOLERANCE) return arrival(miss);
    if (phase !== "reached") return { outcome: phase, reason };
    if (!settled) return undefined;
    return {
      outcome: "stalled",
      reason: `the setpoint is at the goal but the vehicle is ${miss.toFixed(2)} m away; look at simulator.stateNoise and simulator.wind`,
    };
  }
}

export function collisionAt(world: World, position: Vec3, time: number): Ending {
  const place = position.map((coordinate) => coordinate.toFixed(2)).join(",");
  return { outcome: "collided", reason: `hit "${world.nearestModel(position, time)}" at ${place}` };
}

export function arrival(miss: number): Ending {
  return { outcome: "reached", reason: `at rest ${miss.toFixed(2)} m from the goal` };
}
