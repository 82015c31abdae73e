import { distance, type Vec3 } from "@goshawk/geometry";
import type { Status } from "@goshawk/navigator";
import type { Route, Waypoint } from "./route.ts";

/** The flight, as the sequence needs to know it. */
interface Moment {
  readonly time: number;
  readonly status: Status;
  readonly setpoint: Vec3;
  /** Whether the vehicle has caught up with its setpoint. */
  readonly isSettled: boolean;
}

/** After `reached` and `passedOver` there is a new `current` waypoint, or none. */
export interface Progress {
  readonly kind: "holding" | "reached" | "passedOver" | "unreachable" | "stalled";
  readonly waypoint: Waypoint;
  readonly reason: string;
}

/** Seconds for which a vehicle that lags is waited for at a stop. */
const CATCH_UP = 3;
/**
 * The planner calls a goal unreachable only once it has seen all round and over the obstacle, which can take minutes.
 * A waypoint that may be passed over is given `time` seconds from the last `gain` metres, once it is `near`.
 */
const SEARCH = { near: 5, gain: 0.25, time: 20 };

/** The waypoints that are still to be flown to, and when to leave each. It has no clock of its own. */
export class WaypointSequence {
  /** Whether there were waypoints, and the last has been reached. */
  isComplete = false;
  ending: Route["ending"];
  readonly passedOver: Waypoint[] = [];
  private waypoints: readonly Waypoint[] = [];
  private restingSince: number | undefined;
  private holdingUntil: number | undefined;
  private nearest: { readonly gap: number; readonly time: number } | undefined;

  /** With `passesOver`, an unreachable waypoint is left for the next. The last never is: a landing may follow it. */
  constructor(private readonly passesOver: boolean = false) {}

  get current(): Waypoint | undefined {
    return this.waypoints.at(0);
  }

  get goal(): Vec3 | undefined {
    return this.current?.position;
  }

  get remaining(): readonly Vec3[] {
    return this.waypoints.map(({ position }) => position);
  }

  /** In place of all that is left. */
  load({ waypoints, ending }: Pick<Route, "waypoints" | "ending">): void {
    this.waypoints = waypoints;
    this.ending = ending;
    this.isComplete = false;
    this.restingSince = this.holdingUntil = this.nearest = undefined;
  }

  /** Call it often while the navigator has `current` for its goal. */
  update(moment: Moment): Progress | undefined {
    const { current: waypoint } = this;
    if (waypoint === undefined) return undefined;
    const { time, status } = moment;
    const { phase, reason } = status;
    const blockage = this.passesOver && this.waypoints.length > 1 && this.findBlockage(waypoint, moment);
    if (blockage) {
      this.passedOver.push(waypoint);
      this.advance();
      return { kind: "passedOver", waypoint, reason: blockage };
    }
    if (phase === "unreachable" || phase === "stalled") return { kind: phase, waypoint, reason };
    if (this.holdingUntil === undefined) {
      if (!this.hasArrived(waypoint, moment)) return undefined;
      this.holdingUntil = time + waypoint.hold;
      if (waypoint.hold > 0) return { kind: "holding", waypoint, reason };
    }
    if (time < this.holdingUntil) return undefined;
    this.advance();
    return { kind: "reached", waypoint, reason };
  }

  private findBlockage({ position }: Waypoint, { time, status, setpoint }: Moment): string | undefined {
    if (status.phase === "unreachable") return status.reason;
    if (status.phase !== "flying" || this.holdingUntil !== undefined) return undefined;
    const gap = distance(setpoint, position);
    if (gap < (this.nearest ? this.nearest.gap - SEARCH.gain : SEARCH.near)) this.nearest = { gap, time };
    if (this.nearest === undefined || time - this.nearest.time < SEARCH.time) return undefined;
    return `no way nearer than ${this.nearest.gap.toFixed(1)} m was found in ${SEARCH.time} s`;
  }

  private hasArrived({ position, hold, passRadius }: Waypoint, moment: Moment): boolean {
    const { time, status, setpoint, isSettled } = moment;
    const isLast = this.waypoints.length === 1;
    if (!isLast && hold === 0 && distance(setpoint, position) < passRadius) return true;
    this.restingSince = status.phase === "reached" ? (this.restingSince ?? time) : undefined;
    if (this.restingSince === undefined) return false;
    // Whoever ends the flight waits for the vehicle at the last.
    return (isLast && hold === 0) || isSettled || time - this.restingSince >= CATCH_UP;
  }

  private advance(): void {
    this.load({ waypoints: this.waypoints.slice(1), ending: this.ending });
    this.isComplete = this.waypoints.length === 0;
  }
}
