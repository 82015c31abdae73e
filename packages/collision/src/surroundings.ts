import type { Vec3 } from "@goshawk/geometry";
import { KdTree } from "@goshawk/kd-tree";
import { WHOLE_VOXEL, type VoxelMap } from "@goshawk/voxel-map";
import type { Cloud } from "./cloud.ts";
import { shapeAround } from "./shape-geometry.ts";
import { VoxelDistance } from "./voxel-distance.ts";

export type Hazard = "occupied" | "unknown" | "cloud";

/** A noisy point that is within this many deviations before a mapped or unseen place may come from there. */
const NOISE_MARGIN = 3;

/** A floor often lies on a voxel's face. The map takes it as just below, whichever way it is rounded, and so must this. In voxels. */
const SINK = 2.5e-5;

interface News {
  readonly mapVersion: number;
  readonly points: Float64Array;
  readonly tree: KdTree;
}

/** Everything that a trajectory must keep clear of: occupied space, unknown space and the unfused clouds. */
export class Surroundings {
  private readonly voxels: VoxelDistance;
  private readonly known: WeakMap<Cloud, News> = new WeakMap();
  private news: readonly News[] = [];
  private kept: Float64Array = new Float64Array(0);

  constructor(readonly map: VoxelMap) {
    this.voxels = new VoxelDistance(map);
  }

  /** Call it again whenever the map has changed. */
  setClouds(clouds: readonly Cloud[]): void {
    this.news = clouds.map((cloud) => this.newsIn(cloud)).filter(({ points }) => points.length > 0);
  }

  /** For each cloud, x, y, z of the points that the map does not account for. */
  get unmappedPoints(): Float64Array[] {
    return this.news.map(({ points }) => points);
  }

  /** The distance to the nearest hazard of any kind, or `reach` if that is less. Heights count `stretch` ≥ 1 times. */
  clearance(point: ArrayLike<number>, reach: number, stretch: number = 1): number {
    return this.distanceTo("cloud", point, this.voxels.to("not free", point, reach, stretch), stretch);
  }

  distanceTo(hazard: Hazard, point: ArrayLike<number>, reach: number, stretch: number = 1): number {
    if (hazard !== "cloud") return this.voxels.to(hazard, point, reach, stretch);
    let nearest = reach;
    for (const { tree, points } of this.news) {
      const plain = tree.nearestDistance(point[0], point[1], point[2], nearest);
      if (plain < nearest)
        nearest = stretch === 1 ? plain : stretchedDistance(points, point, nearest, stretch);
    }
    return nearest;
  }

  /** The centre of the nearest unknown voxel within reach. */
  nearestUnknown(point: Vec3, reach: number): Vec3 | undefined {
    if (this.voxels.to("unknown", point, reach) >= reach) return undefined;
    const [i, j, k] = this.voxels.cell;
    return this.map.centreOf([i, j, k]);
  }

  private newsIn(cloud: Cloud): News {
    const { map } = this;
    const cached = this.known.get(cloud);
    if (cached?.mapVersion === map.version) return cached;
    if (this.kept.length < cloud.points.length) this.kept = new Float64Array(2 * cloud.points.length);
    const unmapped = this.kept.slice(0, this.keepUnmapped(cloud));
    const news = { mapVersion: map.version, points: unmapped, tree: new KdTree(unmapped) };
    this.known.set(cloud, news);
    return news;
  }

  /** Writes the points that lie in no voxel's shape to `kept`, and returns how many numbers that took. */
  private keepUnmapped({ origin, points, noise }: Cloud): number {
    const { map, kept } = this;
    const { voxel } = map;
    const [originX, originY, originZ] = origin;
    let end = 0;
    for (let n = 0; n < points.length; n += 3) {
      const x = (kept[end] = originX + points[n]) / voxel;
      const y = (kept[end + 1] = originY + points[n + 1]) / voxel;
      const z = (kept[end + 2] = originZ + points[n + 2]) / voxel - SINK;
      const shape = map.shapeOf(Math.floor(x) | 0, Math.floor(y) | 0, Math.floor(z) | 0);
      if (shape === WHOLE_VOXEL || (shape !== 0 && (shapeAround(x, y, z) & ~shape) === 0)) continue;
      if (noise === undefined || !this.isScatter(origin, points[n], points[n + 1], points[n + 2], noise))
        end += 3;
    }
    return end;
  }

  private isScatter(
    origin: Vec3,
    x: number,
    y: number,
    z: number,
    noise: readonly [number, number],
  ): boolean {
    const { map } = this;
    const range = Math.sqrt(x * x + y * y + z * z);
    const steps = Math.ceil((NOISE_MARGIN * (noise[0] + noise[1] * range * range)) / map.voxel);
    for (let step = 0; step <= steps; step++) {
      const along = 1 + (step * map.voxel) / range;
      const i = Math.floor((origin[0] + along * x) / map.voxel) | 0;
      const j = Math.floor((origin[1] + along * y) / map.voxel) | 0;
      if (map.shapeOf(i, j, Math.floor((origin[2] + along * z) / map.voxel) | 0) !== 0) return true;
    }
    return false;
  }
}

function stretchedDistance(
  points: Float64Array,
  from: ArrayLike<number>,
  reach: number,
  stretch: number,
): number {
  let least = reach * reach;
  for (let i = 0; i < points.length; i += 3) {
    const squared =
      (points[i] - from[0]) ** 2 +
      (points[i + 1] - from[1]) ** 2 +
      (stretch * (points[i + 2] - from[2])) ** 2;
    if (squared < least) least = squared;
  }
  return least < reach * reach ? Math.sqrt(least) : reach;
}
