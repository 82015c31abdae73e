import { clamp } from "./scalar.ts";
import { distance, dot, lerp, subtract, type Vec3 } from "./vector.ts";

/** The straight segments between successive waypoints. It has at least one waypoint. */
export type Path = readonly Vec3[];

/** A point of a path, on the segment from waypoint `segment` to the next. */
export interface PathPoint {
  readonly point: Vec3;
  readonly segment: number;
}

export function pathLength(path: Path): number {
  let length = 0;
  for (let i = 1; i < path.length; i++) length += distance(path[i - 1], path[i]);
  return length;
}

/** The point at an arc length from the start, held within the path's ends. */
export function pointAlong(path: Path, length: number): PathPoint {
  let left = Math.max(length, 0);
  for (let segment = 0; segment + 1 < path.length; segment++) {
    const span = distance(path[segment], path[segment + 1]);
    if (left < span) return { point: lerp(path[segment], path[segment + 1], left / span), segment };
    left -= span;
  }
  return { point: path[path.length - 1], segment: Math.max(path.length - 2, 0) };
}

/** The point of the path nearest to `target`; of equally near ones, the first. */
export function nearestOnPath(path: Path, target: Vec3): PathPoint {
  let best: PathPoint = { point: path[0], segment: 0 };
  for (let segment = 0; segment + 1 < path.length; segment++) {
    const step = subtract(path[segment + 1], path[segment]);
    const share = dot(subtract(target, path[segment]), step) / (dot(step, step) || 1);
    const point = lerp(path[segment], path[segment + 1], clamp(share, 0, 1));
    if (distance(point, target) < distance(best.point, target)) best = { point, segment };
  }
  return best;
}

export function pathBefore(path: Path, end: PathPoint): Path {
  return [...path.slice(0, end.segment + 1), end.point];
}

export function pathAfter(path: Path, start: PathPoint): Path {
  return [start.point, ...path.slice(start.segment + 1)];
}

/** Every point at which the path meets the sphere's surface, in order. */
export function sphereCrossings(path: Path, centre: Vec3, radius: number): PathPoint[] {
  const crossings: PathPoint[] = [];
  for (let segment = 0; segment + 1 < path.length; segment++) {
    const step = subtract(path[segment + 1], path[segment]);
    const offset = subtract(path[segment], centre);
    const squaredStep = dot(step, step);
    const nearest = -dot(offset, step) / squaredStep;
    const halfChord = Math.sqrt(nearest ** 2 - (dot(offset, offset) - radius ** 2) / squaredStep);
    for (const share of [nearest - halfChord, nearest + halfChord]) {
      // The slack keeps a crossing at a waypoint from being rounded off both of its segments.
      if (!(share >= -1e-9 && share <= 1 + 1e-9)) continue;
      crossings.push({ point: lerp(path[segment], path[segment + 1], clamp(share, 0, 1)), segment });
    }
  }
  return crossings;
}
