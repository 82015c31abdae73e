import { distance, norm, yawOf, type Vec3 } from "@goshawk/geometry";
import { coasted } from "@goshawk/vehicle";
import type { World } from "@goshawk/world";
import { clearanceOf } from "../flight/clearance.ts";
import { arrival, collisionAt, GOAL_TOLERANCE, HOVER_SPEED } from "../flight/judge.ts";
import { rounded, type Ending } from "../flight/summary.ts";
import type { FlightTables } from "../results/flight-tables.ts";
import type { Moment } from "./stage.ts";

/** Height of the body's underside at which a take-off ends and a touch-down begins, m. */
const GROUND_GAP = 0.05;

export interface Rules {
  readonly goal?: Vec3;
  readonly radius: number;
  /** Height of what the vehicle takes off from and lands on. */
  readonly floor: number;
}

export interface Measures {
  readonly distance: number;
  readonly flightTime: number;
  readonly minClearance: number;
  readonly maxTrackingError: number;
  readonly finalSpeed: number;
  readonly finalMode: string;
}

export function restsAt({ position, velocity }: Moment, goal: Vec3): boolean {
  return distance(position, goal) <= GOAL_TOLERANCE && norm(velocity) < HOVER_SPEED;
}

/** A hover that is left to the autopilot wanders, so a flight that arrived ends at its last rest at the goal. */
export function untilArrival(moments: readonly Moment[], goal: Vec3): readonly Moment[] {
  const last = moments.findLastIndex((moment) => restsAt(moment, goal));
  return last < 0 ? moments : moments.slice(0, last + 1);
}

/**
 * Judges the flight against true geometry. A vehicle on the ground touches the world,
 * so its rows in the tables run from lift-off to the start of the landing.
 */
export class GroundTruth {
  collision?: Ending;
  private latest?: Moment;
  private first?: Moment;
  private last?: Moment;
  private isAloft = false;
  private restedAt?: number;
  private distance = 0;
  private minClearance = Infinity;
  private maxTrackingError = 0;

  constructor(
    private readonly world: World,
    private readonly rules: Rules,
    private readonly tables?: FlightTables,
  ) {}

  observe(moment: Moment): void {
    if (this.collision) return;
    this.latest = moment;
    const { radius, floor } = this.rules;
    const isLow = moment.position[2] < floor + radius + GROUND_GAP;
    this.isAloft = !isLow || (this.isAloft && !moment.isLanding);
    if (!this.isAloft) return;
    const { position, worldTime = 0 } = moment;
    const clearance = clearanceOf(this.world, position, radius, worldTime);
    if (clearance < radius) this.collision = collisionAt(this.world, position, worldTime);
    if (!moment.isLanding || this.collision) this.record(moment, clearance);
  }

  /** When the tables' time is 0; Infinity until then. */
  get startedAt(): number {
    return this.first?.time ?? Infinity;
  }

  /** The outcome, if the truth alone settles it. */
  get verdict(): Ending | undefined {
    if (this.collision || this.restedAt === undefined) return this.collision;
    return arrival(this.restedAt);
  }

  get whereabouts(): string {
    const { goal } = this.rules;
    if (this.last === undefined) return "the vehicle never left the ground";
    return goal ? `${distance(this.last.position, goal).toFixed(2)} m from the goal` : "no --goal was given";
  }

  get measures(): Measures {
    return {
      distance: rounded(this.distance),
      flightTime: rounded((this.last?.time ?? 0) - (this.first?.time ?? 0)),
      minClearance: this.last ? rounded(this.minClearance) : 0,
      maxTrackingError: rounded(this.maxTrackingError),
      finalSpeed: rounded(this.latest ? norm(this.latest.velocity) : 0),
      finalMode: this.latest?.mode ?? "",
    };
  }

  private record(moment: Moment, clearance: number): void {
    const { position, orientation, target } = moment;
    const time = (moment.time - (this.first ??= moment).time).toFixed(4);
    const setpoint = target?.position && {
      ...target,
      position: target.position,
      yaw: target.yaw ?? yawOf(orientation),
    };
    this.tables?.addRow(time, moment, setpoint);
    if (target?.position) {
      // While the simulation catches up, the newest setpoint is one from the future.
      const meant = coasted(target, Math.min(0, moment.time - target.receivedAt)).position ?? position;
      this.maxTrackingError = Math.max(this.maxTrackingError, distance(position, meant));
    }
    const { goal } = this.rules;
    if (goal && restsAt(moment, goal)) this.restedAt = distance(position, goal);
    this.distance += distance((this.last ?? moment).position, position);
    this.minClearance = Math.min(this.minClearance, clearance);
    this.last = moment;
  }
}
