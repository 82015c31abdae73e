import { distance, norm, yawOf, type Vec3 } from "@goshawk/geometry";
import type { World } from "@goshawk/world";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { rounded, type Ending } from "../flight/summary.ts";
import { writing } from "../results/result-folder.ts";
import { coasted } from "./autopilot/guidance.ts";
import type { Moment } from "./stage.ts";

const GOAL_TOLERANCE = 0.2;
const REST_SPEED = 0.1;
const CLEARANCE_REACH = 10;
/** Height of the body's underside at which a take-off ends and a touch-down begins, m. */
const GROUND_GAP = 0.05;
const ROWS_PER_WRITE = 200;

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

/** To the nearest true surface, up to a bound that keeps it finite. */
export function clearanceOf(world: World, position: Vec3, radius: number = 0): number {
  const reach = Math.max(CLEARANCE_REACH, 2 * radius);
  return Math.min(world.distance(position, reach), reach);
}

/**
 * Judges the flight against true geometry and writes its tables. A vehicle on the ground touches the world,
 * so the tables run from lift-off to the start of the landing.
 */
export class Witness {
  collision?: Ending;
  private readonly trajectory = ["t,x,y,z,vx,vy,vz,yaw\n"];
  private readonly reference = ["t,x,y,z,vx,vy,vz,ax,ay,az,yaw\n"];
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
    private readonly folder?: string,
  ) {}

  observe(moment: Moment): void {
    if (this.collision) return;
    this.latest = moment;
    const { radius, floor } = this.rules;
    const isLow = moment.position[2] < floor + radius + GROUND_GAP;
    this.isAloft = !isLow || (this.isAloft && !moment.isLanding);
    if (!this.isAloft) return;
    const clearance = clearanceOf(this.world, moment.position, radius);
    if (clearance < radius) {
      const place = moment.position.map((coordinate) => coordinate.toFixed(2)).join(",");
      this.collision = {
        outcome: "collided",
        reason: `hit "${this.world.nearestModel(moment.position)}" at ${place}`,
      };
    }
    if (!moment.isLanding || this.collision) this.record(moment, clearance);
  }

  /** The outcome, if the truth alone settles it. */
  get verdict(): Ending | undefined {
    if (this.collision || this.restedAt === undefined) return this.collision;
    return { outcome: "reached", reason: `at rest ${this.restedAt.toFixed(2)} m from the goal` };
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

  /** Call once more after the last moment. */
  flush(): void {
    const { folder } = this;
    const [trajectory, reference] = [this.trajectory, this.reference].map((rows) => rows.splice(0).join(""));
    if (folder === undefined) return;
    writing(folder, () => {
      appendFileSync(join(folder, "trajectory.csv"), trajectory);
      appendFileSync(join(folder, "reference.csv"), reference);
    });
  }

  private record(moment: Moment, clearance: number): void {
    const { position, velocity, orientation, target } = moment;
    const time = (moment.time - (this.first ??= moment).time).toFixed(4);
    const flown = [...position, ...velocity, yawOf(orientation)];
    this.trajectory.push(`${time},${flown.map((value) => value.toFixed(6)).join(",")}\n`);
    if (target?.position) {
      const asked = [...target.position, ...target.velocity, ...target.acceleration, target.yaw ?? flown[6]];
      this.reference.push(`${time},${asked.join(",")}\n`);
      // While the simulation catches up, the newest setpoint is one from the future.
      const meant = coasted(target, Math.min(0, moment.time - target.receivedAt)).position ?? position;
      this.maxTrackingError = Math.max(this.maxTrackingError, distance(position, meant));
    }
    const miss = this.rules.goal ? distance(position, this.rules.goal) : Infinity;
    if (miss <= GOAL_TOLERANCE && norm(velocity) < REST_SPEED) this.restedAt = miss;
    this.distance += distance((this.last ?? moment).position, position);
    this.minClearance = Math.min(this.minClearance, clearance);
    this.last = moment;
    if (this.trajectory.length >= ROWS_PER_WRITE) this.flush();
  }
}
