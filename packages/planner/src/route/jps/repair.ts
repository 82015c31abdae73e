import { nearestOnPath, pathAfter, type Path, type Vec3 } from "@goshawk/geometry";
import type { SearchSpace } from "./search-space.ts";

/**
 * JPS₂: the previous path, made to run from today's A to today's G. If it now meets an obstacle, first at I₁ and
 * last at I₂, it is searched again as A → I₁ → I₂ → G. I₁ and I₂ are taken just outside the obstacle.
 */
export function repairPath(space: SearchSpace, previous: Path, start: Vec3, goal: Vec3): Path | undefined {
  const from = space.nearestOpen(start);
  if (from === undefined) return undefined;
  const ahead = pathAfter(previous, nearestOnPath(previous, from));
  const kept = ahead.slice(1, nearestOnPath(ahead, goal).segment + 1);
  const path = [from, ...kept, goal];
  const first = firstContact(space, path);
  const last = firstContact(space, path.toReversed());
  if (first === undefined || last === undefined) return [start, ...path.slice(1)];
  const stops = [from, first, last, goal];
  const repaired: Vec3[] = [start];
  for (let leg = 0; leg + 1 < stops.length; leg++) {
    const found = space.search(stops[leg], stops[leg + 1]);
    if (found.status !== "found" || found.path === undefined) return undefined;
    repaired.push(...found.path.slice(1));
  }
  return repaired;
}

function firstContact(space: SearchSpace, path: Path): Vec3 | undefined {
  for (let i = 0; i + 1 < path.length; i++) {
    const contact = space.firstBlocked(path[i], path[i + 1]);
    if (contact !== undefined) return contact;
  }
  return undefined;
}
