import { distance, lerp, type Path, type Vec3 } from "@goshawk/geometry";
import type { SearchSpace } from "./jps/search-space.ts";

const BISECTIONS = 5;

/** Pulls a grid path taut into an any-angle one with the same ends. It never gets longer. */
export function straighten(space: SearchSpace, path: Path): Path {
  // A pass leaves each turn beyond its corner; the pass from the other end draws it back.
  return cutCorners(space, cutCorners(space, path).reverse()).reverse();
}

function cutCorners(space: SearchSpace, path: Path): Vec3[] {
  const taut: Vec3[] = [path[0]];
  for (let next = 1; next < path.length;) {
    const anchor = taut[taut.length - 1];
    let seen = path.length - 1;
    while (seen > next && !space.sees(anchor, path[seen])) seen--;
    const turn =
      seen + 1 < path.length ? farthestSeen(space, anchor, path[seen], path[seen + 1]) : path[seen];
    if (distance(anchor, turn) > 0) taut.push(turn);
    next = seen + 1;
  }
  return taut;
}

function farthestSeen(space: SearchSpace, anchor: Vec3, from: Vec3, to: Vec3): Vec3 {
  let share = 0;
  for (let step = 1; step <= BISECTIONS; step++) {
    if (space.sees(anchor, lerp(from, to, share + 2 ** -step))) share += 2 ** -step;
  }
  return lerp(from, to, share);
}
