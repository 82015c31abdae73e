import { cross, distance, dot, norm, subtract, type Vec3 } from "@goshawk/geometry";
import { World } from "@goshawk/world";
import type { Mission } from "../flight/mission.ts";

/** A goal that is this far from both the start and everything in the world is probably in another frame, m. */
const FAR = { level: 1000, up: 100 };
/** A room with a door winds round a point a little less than once. */
const CLOSED = 0.999;

/** Why the goal is probably not the one that was meant. The planner knows none of this, and would have to search. */
export function goalWarnings(world: World, { start, goal }: Mission, radius: number): string[] {
  const doubts = [obstruction(withoutActors(world), start, goal, radius), remoteness(world, start, goal)];
  return doubts.flatMap((doubt) => (doubt === undefined ? [] : `the goal ${goal.join(",")} is ${doubt}`));
}

/** An actor that stands on the goal at first may leave. */
function withoutActors(world: World): World {
  return world.topSpeed === 0 ? world : new World(world.models.filter(({ script }) => script === undefined));
}

function obstruction(world: World, start: Vec3, goal: Vec3, radius: number): string | undefined {
  const clearance = world.distance(goal, 2 * radius);
  if (clearance < radius) {
    const model = `the model "${world.nearestModel(goal)}"`;
    if (clearance > 0) return `${clearance.toFixed(2)} m from ${model}, within vehicle.radius (${radius} m)`;
    return `inside ${model}, so it cannot be reached${goal[2] < 0 && start[2] > 0 ? "; z is up" : ""}`;
  }
  for (const { name, shapes } of world.models) {
    for (const shape of shapes) {
      if (shape.kind !== "mesh") continue;
      const [atStart, atGoal] = [start, goal].map((point) => Math.abs(windingNumber(shape.triangles, point)));
      if (atGoal > CLOSED && atStart < 1 - CLOSED) return `inside the model "${name}", a closed mesh`;
      if (atStart > CLOSED && atGoal < 1 - CLOSED)
        return `outside the model "${name}", a closed mesh that holds the start`;
    }
  }
  return undefined;
}

function remoteness({ bounds }: World, start: Vec3, goal: Vec3): string | undefined {
  const [x, y, z] = goal.map((value, axis) => {
    const low = Math.min(start[axis], bounds?.min[axis] ?? Infinity);
    const high = Math.max(start[axis], bounds?.max[axis] ?? -Infinity);
    return Math.max(low - value, value - high, 0);
  });
  if (Math.hypot(x, y) <= FAR.level && z <= FAR.up) return undefined;
  return `${distance(start, goal).toFixed(0)} m from the start, and far from everything in the world; is its frame right? It is x, y and z in metres from the world's origin, not degrees, UTM or a height above the sea`;
}

/** The solid angle of the triangles in whole spheres: ±1 inside a closed mesh and 0 outside. */
function windingNumber(triangles: Float64Array, point: Vec3): number {
  const corner = (at: number): Vec3 => subtract([triangles[at], triangles[at + 1], triangles[at + 2]], point);
  let halfAngles = 0;
  for (let at = 0; at < triangles.length; at += 9) {
    const [a, b, c] = [corner(at), corner(at + 3), corner(at + 6)];
    const [la, lb, lc] = [norm(a), norm(b), norm(c)];
    halfAngles += Math.atan2(
      dot(a, cross(b, c)),
      la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb,
    );
  }
  return halfAngles / (2 * Math.PI);
}
