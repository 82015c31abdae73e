import type { Vec3 } from "@goshawk/geometry";
import type { World } from "@goshawk/world";

/** The ground may be this much above home and still count as the ground, m. */
const UNEVENNESS = 0.3;
const LEAST_STEP = 0.02;

/** The highest thing that a vehicle touches between `top` and the ground. A take-off and a landing pass there blind. */
export function findInColumn(world: World, [east, north, top]: Vec3, radius: number): string | undefined {
  for (let height = top; height > radius + UNEVENNESS;) {
    const point: Vec3 = [east, north, height];
    const room = world.distance(point, height) - radius;
    if (room < 0) return `"${world.nearestModel(point)}" at a height of ${height.toFixed(1)} m`;
    height -= Math.max(room, LEAST_STEP);
  }
  return undefined;
}
