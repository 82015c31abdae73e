import { add, quaternionFromEuler, yawOf, type Pose, type Script } from "@goshawk/geometry";
import type { XmlElement } from "../formats/xml.ts";
import type { Shape } from "../shapes.ts";
import { isTrue, readLength, readPose } from "./values.ts";

type Waypoint = Script["waypoints"][number];

/** What stands in for a skin, m. */
const PERSON = { radius: 0.3, height: 1.8 };
/** Gazebo Classic puts a skin's feet on its waypoints, and gz-sim its hips: these heights are taken for hips, m. */
const HIPS = [0.7, 1.4];

/** An `<actor>` that is declared at `declared`. `linksAt` gives the shapes of its links for a pose of the actor. */
export function readActor(
  actor: XmlElement,
  declared: Pose,
  linksAt: (pose: Pose) => Shape[],
): { shapes: Shape[]; script?: Script } {
  const script = actor.child("script");
  const skin = actor.child("skin");
  const written = readWaypoints(script);
  const route = written.length > 0 ? written : [{ time: 0, pose: declared }];
  const waypoints = skin ? route.map(({ time, pose }) => ({ time, pose: upright(pose) })) : route;
  const shapes = [...(skin ? [personOn(waypoints, skin)] : []), ...linksAt(waypoints[0].pose)];
  if (shapes.some(({ kind }) => kind === "plane")) actor.fail("has a <plane>, which cannot move");
  if (script === undefined || waypoints.length === 1 || !isOn(script, "auto_start")) return { shapes };
  const delay = readLength(script, "delay_start", 0);
  return { shapes, script: { waypoints, loop: isOn(script, "loop"), delay } };
}

function isOn(script: XmlElement, tag: string): boolean {
  return isTrue(script.childText(tag) || "true");
}

/** Trajectories play in the order of their ids, each with times from its own start. */
function readWaypoints(script: XmlElement | undefined): Waypoint[] {
  const idOf = ({ attributes }: XmlElement): number => Number(attributes.id) || 0;
  const waypoints: Waypoint[] = [];
  for (const trajectory of [...(script?.all("trajectory") ?? [])].sort((a, b) => idOf(a) - idOf(b))) {
    const start = waypoints.at(-1)?.time ?? 0;
    const own = trajectory
      .all("waypoint")
      .map((waypoint) => ({
        time: start + readLength(waypoint, "time", 0),
        pose: readPose(waypoint.child("pose")),
      }))
      .sort((a, b) => a.time - b.time);
    if (own.length > 0 && own[0].time > start) waypoints.push({ time: start, pose: own[0].pose });
    for (const waypoint of own) waypoints.push(waypoint);
  }
  return waypoints;
}

/** A skin's roll and pitch only set its mesh on its feet. */
function upright({ position, orientation }: Pose): Pose {
  return { position, orientation: quaternionFromEuler(0, 0, yawOf(orientation)) };
}

function personOn([{ pose }]: readonly Waypoint[], skin: XmlElement): Shape {
  const scale = readLength(skin, "scale", 1);
  const height = pose.position[2];
  const feet = height >= scale * HIPS[0] && height <= scale * HIPS[1] ? -height : 0;
  const length = scale * PERSON.height;
  const position = add(pose.position, [0, 0, feet + length / 2]);
  return { kind: "cylinder", pose: { ...pose, position }, radius: scale * PERSON.radius, length };
}
