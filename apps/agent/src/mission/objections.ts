import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Waypoint } from "@goshawk/mission";
import { describePoint } from "../command-line/figures.ts";
import { objectionTo, withinFences, type Airspace } from "./airspace.ts";

type Named = Pick<Waypoint, "name" | "position">;

/** One sentence for each waypoint at which the vehicle may not be. */
export function findObjections(airspace: Airspace, waypoints: readonly Named[]): string[] {
  return waypoints.flatMap(({ name, position }) => {
    const objection = objectionTo(airspace, position);
    return objection ? [`${name}: ${describePoint(position)} ${objection}`] : [];
  });
}

/** The same for a flight from `start`, from which the fences may cut a waypoint off. */
export function findObjectionsFrom(airspace: Airspace, start: Vec3, waypoints: readonly Named[]): string[] {
  const plain = findObjections(airspace, waypoints);
  if (plain.length > 0) return plain;
  try {
    const goals = waypoints.map(({ position }) => position);
    return findObjections(withinFences(airspace, start, goals), waypoints);
  } catch (error) {
    if (error instanceof InputError) return [error.message];
    throw error;
  }
}
