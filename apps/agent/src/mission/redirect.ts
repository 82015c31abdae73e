import type { Vec3 } from "@goshawk/geometry";
import type { WaypointSequence } from "@goshawk/mission";
import type { Goal } from "@goshawk/ros";
import { describePoint } from "../command-line/figures.ts";
import { objectionTo, type Airspace } from "./airspace.ts";

/** Puts a goal from ROS in place of the mission, or says why not. One drawn on the ground plane gets `height`. */
export function redirect(
  waypoints: WaypointSequence,
  config: Airspace,
  { position: [x, y, z], planar, frameId }: Goal,
  height: number,
): string | undefined {
  const position: Vec3 = [x, y, planar ? height : z];
  const frame = frameId.replace(/^\//, "");
  const objection =
    frame === "" || config.agent.ros.goalFrames.includes(frame)
      ? objectionTo(config, position)
      : `is in the frame "${frame}", which is not among agent.ros.goalFrames`;
  if (objection !== undefined) return `goal refused: ${describePoint(position)} ${objection}`;
  waypoints.load({ waypoints: [{ name: "goal", position, hold: 0, speed: Infinity, passRadius: 0 }] });
  return undefined;
}
