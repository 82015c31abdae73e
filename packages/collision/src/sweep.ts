import type { Vec3 } from "@goshawk/geometry";
import { KNOT_STRIDE, startTime, type Trajectory } from "@goshawk/primitives";
import type { Hazard, Surroundings } from "./surroundings.ts";

export interface Collision {
  readonly hazard: Hazard;
  readonly time: number;
  readonly position: Vec3;
}

/**
 * Samples are at most radius ÷ 4 apart, on arcs that bulge by at most radius ÷ 512. If each is clear by
 * this multiple of the radius, then every point between them is clear by the radius.
 */
export const SWEEP_PADDING = 1.01;
const SAMPLES_PER_RADIUS = 4;
const BULGE = 1 / 512;
/** How much nearer than at its start a trajectory that is leaving an obstacle may come, in radii. */
const ESCAPE_SLACK = 0.005;

/**
 * The first place from time `from` on at which a ball on the trajectory may touch a hazard.
 * A ball that starts out touching an obstacle may leave it, if it comes no nearer and ends clear of it.
 * Unknown space allows no such exception.
 */
export function findCollision(
  surroundings: Surroundings,
  trajectory: Trajectory,
  radius: number,
  from: number = startTime(trajectory),
): Collision | undefined {
  const padded = radius * SWEEP_PADDING;
  let required: number | undefined;
  let collision: Collision | undefined;
  sweep(trajectory, from, radius, (point, time, isLast) => {
    if (surroundings.clearance(point, padded) >= padded) {
      required = padded;
      return true;
    }
    const occupied = surroundings.distanceTo("occupied", point, padded);
    const nearest = surroundings.distanceTo("cloud", point, occupied);
    required ??= nearest > 0 ? nearest - ESCAPE_SLACK * radius : padded;
    let hazard: Hazard | undefined;
    if (nearest < (isLast ? padded : required)) hazard = nearest < occupied ? "cloud" : "occupied";
    else if (surroundings.distanceTo("unknown", point, padded) < padded) hazard = "unknown";
    if (hazard !== undefined) collision = { hazard, time, position: [point[0], point[1], point[2]] };
    return hazard === undefined;
  });
  return collision;
}

/** The least distance from the trajectory's samples to any hazard, or `reach` if that is less. */
export function leastClearance(
  surroundings: Surroundings,
  trajectory: Trajectory,
  reach: number,
  from: number,
): number {
  let least = reach;
  sweep(trajectory, from, reach, (point) => {
    least = surroundings.clearance(point, least);
    return least > 0;
  });
  return least;
}

/** Visits samples in order, the resting point last, for as long as `visit` returns true. */
function sweep(
  { knots }: Trajectory,
  from: number,
  radius: number,
  visit: (point: Float64Array, time: number, isLast: boolean) => boolean,
): void {
  const point = new Float64Array(3);
  const last = knots.length - KNOT_STRIDE;
  for (let row = 0; row < last; row += KNOT_STRIDE) {
    const duration = knots[row + KNOT_STRIDE] - knots[row];
    const first = Math.max(from - knots[row], 0);
    if (first >= duration) continue;
    const samples = Math.max(
      Math.ceil((duration - first) * samplesPerSecond(knots, row, duration, radius)),
      1,
    );
    for (let sample = 0; sample < samples; sample++) {
      const t = first + ((duration - first) * sample) / samples;
      for (let axis = 0, p = row + 1; axis < 3; axis++, p++) {
        point[axis] = knots[p] + t * (knots[p + 3] + t * (knots[p + 6] / 2 + (t * knots[p + 9]) / 6));
      }
      if (!visit(point, knots[row] + t, false)) return;
    }
  }
  point.set(knots.subarray(last + 1, last + 4));
  visit(point, Math.max(knots[last], from), true);
}

function samplesPerSecond(knots: Float64Array, row: number, duration: number, radius: number): number {
  let speed = 0;
  let acceleration = 0;
  for (let v = row + 4; v < row + 7; v++) {
    const endAcceleration = knots[v + 3] + duration * knots[v + 6];
    const middle = knots[v] + (duration * knots[v + 3]) / 2;
    // Velocity is a parabola, which lies within its three Bézier points.
    speed += Math.max(knots[v] ** 2, middle ** 2, (middle + (duration * endAcceleration) / 2) ** 2);
    acceleration += Math.max(knots[v + 3] ** 2, endAcceleration ** 2);
  }
  return Math.max(
    (SAMPLES_PER_RADIUS * Math.sqrt(speed)) / radius,
    Math.sqrt(Math.sqrt(acceleration) / (8 * BULGE * radius)),
  );
}
