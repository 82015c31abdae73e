import {
  add,
  angleBetween,
  cross,
  distance,
  lerp,
  norm,
  normalize,
  radians,
  scale,
  sphereCrossings,
  subtract,
} from "@goshawk/geometry";
import type { Path, PathPoint, Vec3 } from "@goshawk/geometry";

const ARC_STEP = radians(10);
const MOST_ARC_SAMPLES = 6;
const CIRCLE_ANGLES: readonly number[] = [12, 28, 48].map(radians);
/** Turns about B′, with 0 to its left: the level ones first, since the camera sees most there. */
const CIRCLE_TURNS: readonly number[] = [0, 180, 45, 135, 225, 315, 90, 270].map(radians);

/** B′: where the path first meets the sphere around its start, or its end if it never does. */
export function firstCrossing(path: Path, centre: Vec3, radius: number): PathPoint {
  return (
    sphereCrossings(path, centre, radius).at(0) ?? {
      point: path[path.length - 1],
      segment: Math.max(path.length - 2, 0),
    }
  );
}

/**
 * The priority queue 𝒦 of candidates for B, all on the sphere: B′, then arcs through the projections
 * of the waypoints inside the sphere, last waypoint first, then concentric circles around B′.
 */
export function samplePoints(path: Path, radius: number): Vec3[] {
  const [centre] = path;
  const crossing = firstCrossing(path, centre, radius);
  const toward = (point: Vec3): Vec3 => normalize(subtract(point, centre));
  const inside = path.slice(1, crossing.segment + 1).filter((waypoint) => distance(waypoint, centre) > 0);
  const corners = [crossing.point, ...inside.reverse()].map(toward);
  const directions = [...alongArcs(corners).slice(0, MOST_ARC_SAMPLES), ...onCircles(corners[0])];
  return [crossing.point, ...directions.map((direction) => add(centre, scale(direction, radius)))];
}

function alongArcs(corners: readonly Vec3[]): Vec3[] {
  return corners.slice(1).flatMap((to, i) => {
    const steps = Math.ceil(angleBetween(corners[i], to) / ARC_STEP);
    return Array.from({ length: steps }, (_, step) =>
      normalize(lerp(corners[i], to, (step + 1) / steps)),
    ).filter((direction) => norm(direction) > 0);
  });
}

function onCircles(axis: Vec3): Vec3[] {
  const level = cross([0, 0, 1], axis);
  const left: Vec3 = norm(level) > 1e-9 ? normalize(level) : [0, 1, 0];
  const up = cross(axis, left);
  return CIRCLE_ANGLES.flatMap((angle) =>
    CIRCLE_TURNS.map((turn) => {
      const outward = add(scale(left, Math.cos(turn)), scale(up, Math.sin(turn)));
      return add(scale(axis, Math.cos(angle)), scale(outward, Math.sin(angle)));
    }),
  );
}
