import type { Vec3 } from "@goshawk/geometry";
import { KNOT_STRIDE, NO_GROWTH, startTime, type MarginGrowth, type Trajectory } from "@goshawk/primitives";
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
/** The most by which a growing margin changes from one sample to the next, in radii. Each moving sample adds all of it. */
export const GROWTH_PADDING = 0.015;
const HAZARDS: readonly Hazard[] = ["occupied", "cloud", "unknown"];

/**
 * The first place from time `from` on at which a ball on the trajectory may touch a hazard.
 * A ball that starts out touching an obstacle may leave it, if it comes no nearer and ends clear of it.
 * Unknown space allows no such exception. With `growth` the ball swells to an ellipsoid, which may likewise start out
 * overlapping a hazard, if the overlap does not deepen.
 */
export function findCollision(
  surroundings: Surroundings,
  trajectory: Trajectory,
  radius: number,
  from: number = startTime(trajectory),
  growth: MarginGrowth = NO_GROWTH,
): Collision | undefined {
  const padded = radius * SWEEP_PADDING;
  let required: number | undefined;
  let collision: Collision | undefined;
  let excused: number | undefined;
  sweep(trajectory, from, radius, growth, (point, time, isLast, grown) => {
    if (grown > 0) {
      const [level, stretch] = [(radius + grown) * SWEEP_PADDING, stretchOf(radius, grown, growth)];
      const overlap = level - surroundings.clearance(point, level, stretch);
      excused = overlap > 0 ? (excused ?? overlap + ESCAPE_SLACK * radius) : 0;
      if (overlap === 0) required = padded;
      if (overlap === 0) return true;
      if (overlap > excused) {
        const distances = HAZARDS.map((hazard) => surroundings.distanceTo(hazard, point, level, stretch));
        const hazard = HAZARDS[distances.indexOf(Math.min(...distances))];
        collision = { hazard, time, position: [point[0], point[1], point[2]] };
        return false;
      }
    }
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

/** The least distance from the trajectory's samples to any hazard, less the margin's growth there, or `reach` if that is less. */
export function leastClearance(
  surroundings: Surroundings,
  trajectory: Trajectory,
  reach: number,
  from: number,
  growth: MarginGrowth = NO_GROWTH,
): number {
  let least = reach;
  sweep(trajectory, from, reach, growth, (point, _, __, grown) => {
    const clearance = surroundings.clearance(point, least + grown, stretchOf(reach, grown, growth));
    if (clearance < least + grown) least = Math.max(clearance - grown, 0);
    return least > 0;
  });
  return least;
}

/** Heights that count this many times make the grown ellipsoid a ball. */
function stretchOf(radius: number, grown: number, { vertical }: MarginGrowth): number {
  return (radius + grown) / (radius + vertical * grown);
}

/** Visits samples in order, the resting point last, for as long as `visit` returns true. */
function sweep(
  { knots }: Trajectory,
  from: number,
  radius: number,
  growth: MarginGrowth,
  visit: (point: Float64Array, time: number, isLast: boolean, grown: number) => boolean,
): void {
  const point = new Float64Array(3);
  const grows = growth.speed > 0 || growth.acceleration > 0;
  const last = knots.length - KNOT_STRIDE;
  for (let row = 0; row < last; row += KNOT_STRIDE) {
    const duration = knots[row + KNOT_STRIDE] - knots[row];
    const first = Math.max(from - knots[row], 0);
    if (first >= duration) continue;
    const samples = Math.max(
      Math.ceil((duration - first) * samplesPerSecond(knots, row, duration, radius, growth)),
      1,
    );
    for (let sample = 0; sample < samples; sample++) {
      const t = first + ((duration - first) * sample) / samples;
      for (let axis = 0, p = row + 1; axis < 3; axis++, p++) {
        point[axis] = knots[p] + t * (knots[p + 3] + t * (knots[p + 6] / 2 + (t * knots[p + 9]) / 6));
      }
      if (
        !visit(
          point,
          knots[row] + t,
          false,
          grows ? growthAt(knots, row, t, growth) + GROWTH_PADDING * radius : 0,
        )
      )
        return;
    }
  }
  point.set(knots.subarray(last + 1, last + 4));
  visit(point, Math.max(knots[last], from), true, 0);
}

function growthAt(knots: Float64Array, row: number, t: number, growth: MarginGrowth): number {
  let speed = 0;
  let acceleration = 0;
  for (let v = row + 4; v < row + 7; v++) {
    speed += (knots[v] + t * (knots[v + 3] + (t * knots[v + 6]) / 2)) ** 2;
    acceleration += (knots[v + 3] + t * knots[v + 6]) ** 2;
  }
  return growth.speed * Math.sqrt(speed) + growth.acceleration * Math.sqrt(acceleration);
}

function samplesPerSecond(
  knots: Float64Array,
  row: number,
  duration: number,
  radius: number,
  growth: MarginGrowth,
): number {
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
    (growth.speed * Math.sqrt(acceleration) +
      growth.acceleration * Math.hypot(knots[row + 10], knots[row + 11], knots[row + 12])) /
      (GROWTH_PADDING * radius),
  );
}
