import {
  composePoses,
  distance,
  invertPose,
  norm,
  perAxis,
  scriptedPose,
  type Pose,
  type Script,
  type Vec3,
} from "@goshawk/geometry";
import { Scene } from "./scene.ts";
import type { Bounds, Model } from "./shapes.ts";

/** A model with a script. Its scene stays as at time 0, and each query is moved there instead. */
export class Actor {
  readonly scene: Scene;
  /** Of the ball around the script's position that holds the body, however it turns. */
  readonly radius: number;
  /** Around the body at all times. */
  readonly bounds: Bounds;
  /** No point of the body is faster, but for a jump, m/s. */
  readonly topSpeed: number = 0;

  constructor(
    model: Model,
    private readonly script: Script,
  ) {
    this.scene = new Scene([model]);
    const { waypoints } = script;
    const start = waypoints[0].pose;
    const { min, max } = this.scene.bounds ?? { min: start.position, max: start.position };
    const below = perAxis((axis) => start.position[axis] - min[axis]);
    const above = perAxis((axis) => max[axis] - start.position[axis]);
    this.radius = norm(perAxis((axis) => Math.max(below[axis], above[axis])));
    const turns = waypoints.some(({ pose }) => angleOf(start, pose) > 1e-6);
    const extreme = (pick: typeof Math.min, axis: number): number =>
      waypoints.reduce((most, { pose }) => pick(most, pose.position[axis]), start.position[axis]);
    this.bounds = {
      min: perAxis((axis) => extreme(Math.min, axis) - (turns ? this.radius : below[axis])),
      max: perAxis((axis) => extreme(Math.max, axis) + (turns ? this.radius : above[axis])),
    };
    for (let n = 1; n < waypoints.length; n++) {
      const [from, to] = [waypoints[n - 1], waypoints[n]];
      const way = distance(from.pose.position, to.pose.position) + this.radius * angleOf(from.pose, to.pose);
      if (to.time > from.time) this.topSpeed = Math.max(this.topSpeed, way / (to.time - from.time));
    }
  }

  /** Whether the body ever comes within `reach` of a point. */
  comesNear(point: Vec3, reach: number): boolean {
    const { min, max } = this.bounds;
    for (let axis = 0; axis < 3; axis++) {
      if (point[axis] < min[axis] - reach || point[axis] > max[axis] + reach) return false;
    }
    return true;
  }

  /** The centre of its ball at a time, and the motion that takes the world then to the scene. */
  placeAt(time: number): { centre: Vec3; toScene: Pose } {
    const pose = scriptedPose(this.script, time);
    return { centre: pose.position, toScene: composePoses(this.script.waypoints[0].pose, invertPose(pose)) };
  }
}

function angleOf({ orientation: a }: Pose, { orientation: b }: Pose): number {
  return 2 * Math.acos(Math.min(Math.abs(a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]), 1));
}
