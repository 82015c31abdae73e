import { distance, type Vec3 } from "@goshawk/geometry";
import type { Goal } from "@goshawk/ros";
import { objectionTo, type Airspace } from "./airspace.ts";
import { describePoint } from "../command-line/figures.ts";
import { type Mission } from "./mission.ts";

/** The goals that are still to be flown to. */
export class WaypointSequence {
  /** Whether there were goals, and the last has been reached. */
  isComplete = false;
  private readonly passRadius: number;
  private waypoints: readonly Vec3[];

  constructor({ waypoints, passRadius }: Mission) {
    this.waypoints = waypoints;
    this.passRadius = passRadius;
  }

  get remaining(): readonly Vec3[] {
    return this.waypoints;
  }

  get goal(): Vec3 | undefined {
    return this.waypoints.at(0);
  }

  /** Whether the goal is one on the way, and near enough to be left for the next. */
  isPassed(position: Vec3): boolean {
    return this.waypoints.length > 1 && distance(position, this.waypoints[0]) < this.passRadius;
  }

  advance(): void {
    this.waypoints = this.waypoints.slice(1);
    this.isComplete = this.waypoints.length === 0;
  }

  abandon(): void {
    this.waypoints = [];
  }

  /** Puts a goal from ROS in place of all others, or says why not. One drawn on the ground plane gets `height`. */
  redirect(
    config: Airspace,
    { position: [x, y, z], planar, frameId }: Goal,
    height: number,
  ): string | undefined {
    const point: Vec3 = [x, y, planar ? height : z];
    const frame = frameId.replace(/^\//, "");
    const objection =
      frame === "" || config.agent.ros.goalFrames.includes(frame)
        ? objectionTo(config, point)
        : `is in the frame "${frame}", which is not among agent.ros.goalFrames`;
    if (objection !== undefined) return `goal refused: ${describePoint(point)} ${objection}`;
    this.waypoints = [point];
    this.isComplete = false;
    return undefined;
  }
}
