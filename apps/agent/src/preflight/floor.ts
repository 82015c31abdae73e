import { mountPose, type Config } from "@goshawk/config";
import { composePoses, dot, invertPose, norm, radians, rotate, scale, type Vec3 } from "@goshawk/geometry";
import { shareOf, trialPlane, type Stance } from "./sample.ts";

/** The plane of points p, in the sensor's axes, with p · up = −depth. */
export interface Floor {
  readonly up: Vec3;
  readonly depth: number;
}

const TRIALS = 600;
const FEWEST_ON_FLOOR = 25;
/** Nearer the horizon, a small error of attitude is a large one of height. */
const LEAST_DIP = Math.sin(radians(2.5));
const STEEPEST = Math.cos(radians(6));
const SECTOR = radians(5);

/** The level surface that has next to nothing beneath it, if one is in view. */
export function findFloor(config: Config, points: readonly Vec3[], stance: Stance): Floor | undefined {
  const { orientation } = composePoses(stance, mountPose(config));
  const low = points
    .map((point) => rotate(orientation, point))
    .filter((point) => -point[2] > LEAST_DIP * norm(point));
  if (low.length < FEWEST_ON_FLOOR) return undefined;
  let best: (Floor & { support: Vec3[] }) | undefined;
  for (let trial = 1; trial <= TRIALS; trial++) {
    const { point, normal } = trialPlane(low, trial);
    const up = scale(normal, Math.sign(normal[2]));
    const depth = -dot(up, point);
    if (!(up[2] > STEEPEST && depth > 0)) continue;
    // Noise is along the ray, so it moves a return off the floor by a share of the floor's depth.
    const support = low.filter((other) => Math.abs(dot(up, other) + depth) < 0.06 * depth);
    if (support.length <= (best?.support.length ?? Math.max(FEWEST_ON_FLOOR, 0.1 * low.length))) continue;
    if (shareOf(low, (other) => dot(up, other) < -1.4 * depth) < 0.05) best = { up, depth, support };
  }
  if (best === undefined || !isSpreadOut(best.support)) return undefined;
  return {
    up: rotate(invertPose({ position: [0, 0, 0], orientation }).orientation, best.up),
    depth: best.depth,
  };
}

/** A level cut through walls is a plane too, but has only one distance in each direction. */
function isSpreadOut(points: readonly Vec3[]): boolean {
  const sectors = new Map<number, number[]>();
  for (const [x, y] of points) {
    const sector = Math.floor(Math.atan2(y, x) / SECTOR);
    sectors.set(sector, [...(sectors.get(sector) ?? []), Math.hypot(x, y)]);
  }
  const judged = [...sectors.values()].filter(({ length }) => length > 1);
  return shareOf(judged, (distances) => Math.max(...distances) > 1.2 * Math.min(...distances)) > 0.5;
}
