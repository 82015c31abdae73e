import { mountPose, type Config } from "@goshawk/config";
import { cross, norm, normalize, subtract, transformPoint, type Pose, type Vec3 } from "@goshawk/geometry";
import type { Unposed } from "../camera/frame-pool.ts";
import { gridOf } from "../camera/range-image.ts";

/** How the vehicle stands or hovers while a frame is taken. */
export interface Stance extends Pose {
  readonly isOnGround: boolean;
}

/** A spread of one frame, in the sensor's axes. */
export interface Sample {
  /** Pixels or points looked at. */
  readonly size: number;
  readonly returns: readonly Vec3[];
  /** The returns that the map would use. */
  readonly scene: readonly Vec3[];
  /** Pixels that say that nothing is in range. */
  readonly open: number;
}

export const FEWEST_POINTS = 100;

export function sampleOf(config: Config, reading: Unposed, most: number = 2000): Sample {
  const count = reading.kind === "depth" ? reading.depth.length : reading.points.length / 3;
  const size = Math.min(count, most);
  const grid = gridOf(reading);
  const all = Array.from({ length: size }, (_, turn): Vec3 => {
    // The golden ratio keeps the samples out of step with the rows.
    const index = size === count ? turn : Math.floor(((turn * 0.618_033_988_75) % 1) * count);
    return reading.kind === "depth"
      ? grid.pointAt(index, Math.max(reading.depth[index], 0))
      : [reading.points[3 * index], reading.points[3 * index + 1], reading.points[3 * index + 2]];
  });
  const returns = all.filter((point) => norm(point) > 0 && Number.isFinite(norm(point)));
  const mount = mountPose(config);
  const isOwn = (point: Vec3): boolean =>
    norm(point) < config.camera.minRange || norm(transformPoint(mount, point)) < config.vehicle.radius;
  const open = all.filter(([depth]) => depth === Infinity).length;
  return { size, returns, scene: returns.filter((point) => !isOwn(point)), open };
}

export function shareOf<T>(items: readonly T[], holds: (item: T) => boolean): number {
  return items.filter(holds).length / items.length;
}

export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
}

/** The plane through three of the points, which differ from trial to trial. Its normal is zero if they are in line. */
export function trialPlane(points: readonly Vec3[], trial: number): { point: Vec3; normal: Vec3 } {
  const [a, b, c] = [Math.SQRT2, Math.E, Math.PI].map(
    (stride) => points[Math.floor(((trial * stride) % 1) * points.length)],
  );
  return { point: a, normal: normalize(cross(subtract(b, a), subtract(c, a))) };
}
