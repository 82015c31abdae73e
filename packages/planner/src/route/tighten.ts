import {
  add,
  cross,
  distance,
  lerp,
  normalize,
  scale,
  subtract,
  type Path,
  type Vec3,
} from "@goshawk/geometry";
import type { TravelCost } from "./travel-cost.ts";

/** Metres that a corner must save to be kept. Sampling blurs a cost by about as much, and a route should not jitter with that. */
const WORTH = 0.03;

/** One pass of descent on the cost: corners that save nothing go, and those within `reach` of the start move by `step`. */
export function tighten(cost: TravelCost, path: Path, step: number, reach: number): Path {
  const taut: Vec3[] = [path[0]];
  for (let n = 1; n + 1 < path.length; n++) {
    const [before, after] = [taut[taut.length - 1], path[n + 1]];
    const via = (corner: Vec3): number => cost.between(before, corner) + cost.between(corner, after);
    let corner = path[n];
    let least = via(corner);
    if (cost.between(before, after) <= least + WORTH) continue;
    const aside = scale(normalize(cross([0, 0, 1], subtract(after, before))), step);
    const moves = [
      add(corner, aside),
      subtract(corner, aside),
      lerp(corner, before, 0.25),
      lerp(corner, after, Math.min(0.25, 1 / distance(corner, after))),
    ];
    for (const moved of distance(corner, path[0]) < reach ? moves : []) {
      const sum = via(moved);
      if (sum < least - WORTH) [corner, least] = [moved, sum];
    }
    taut.push(corner);
  }
  return [...taut, path[path.length - 1]];
}
