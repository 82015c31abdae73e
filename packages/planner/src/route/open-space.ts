import { clamp, distance, type Vec3 } from "@goshawk/geometry";
import type { Box, VoxelMap } from "@goshawk/voxel-map";
import { Geofence } from "../safety/geofence.ts";
import { marginsOf } from "../safety/margins.ts";
import type { FlightSettings } from "../settings/settings.ts";

/** How far beyond the inflation an open cell is looked for, m. A goal deeper in an obstacle is not worth coming near. */
const NUDGE_REACH = 1;

/** The cells that a route may use: within the band and the fence, and not inflated. Unknown space is open. */
export class OpenSpace {
  readonly fence: Geofence;
  readonly fenceMargin: number;
  /** The first and last layer of the band. */
  readonly lowest: number;
  readonly highest: number;

  constructor(
    readonly map: VoxelMap,
    settings: FlightSettings,
  ) {
    const [low, high] = settings.planner.altitude;
    this.fence = new Geofence(settings.planner);
    // With less than a cell, a thin spike of the fence could lie between two open cells.
    this.fenceMargin = Math.max(marginsOf(settings).fence, map.voxel);
    this.lowest = Math.ceil(low / map.voxel - 0.5);
    this.highest = Math.max(Math.floor(high / map.voxel - 0.5), this.lowest);
  }

  /** The band's edges cut through cells, so a height just outside counts as its nearest layer. */
  layerAt(z: number): number {
    return clamp(Math.floor(z / this.map.voxel), this.lowest, this.highest) | 0;
  }

  /** The part of a box within the band, with a rim. Outside the box all is unknown, so the rim leads round what reaches its edge. */
  around({ min, max }: Box): Box {
    const rim = Math.ceil(this.map.inflation / this.map.voxel) + 1;
    const lowest = Math.max(this.lowest, min[2] - 1);
    return {
      min: [min[0] - rim, min[1] - rim, lowest],
      max: [max[0] + rim, max[1] + rim, Math.max(Math.min(this.highest, max[2]), lowest) + 1],
    };
  }

  /** Bit n is set if cell (i + n, j) is beyond the fence. */
  fencedBits(i: number, j: number): number {
    return this.fence.isBoundless ? 0 : this.fence.forbiddenBits(i, j, this.map.voxel, this.fenceMargin);
  }

  isOpen([x, y, z]: Vec3): boolean {
    const { voxel } = this.map;
    const [i, j] = [Math.floor(x / voxel) | 0, Math.floor(y / voxel) | 0];
    if (this.map.isInflated(i, j, this.layerAt(z))) return false;
    return this.fence.clearance((i + 0.5) * voxel, (j + 0.5) * voxel) >= this.fenceMargin;
  }

  /** The point itself if it is open, or else the centre of the nearest open cell. */
  nearestOpen(point: Vec3, isOpen: (point: Vec3) => boolean = (one) => this.isOpen(one)): Vec3 | undefined {
    if (isOpen(point)) return point;
    const { map } = this;
    const [i, j] = map.cellAt(point);
    const k = this.layerAt(point[2]);
    for (let reach = 1; reach * map.voxel < 2 * (map.inflation + NUDGE_REACH); reach *= 2) {
      let nearest: Vec3 | undefined;
      let least = (reach + 0.5) * map.voxel;
      for (let z = Math.max(k - reach, this.lowest); z <= Math.min(k + reach, this.highest); z++) {
        for (let y = j - reach; y <= j + reach; y++) {
          for (let x = i - reach; x <= i + reach; x++) {
            if (map.isInflated(x, y, z)) continue;
            const centre = map.centreOf([x, y, z]);
            if (distance(centre, point) < least && isOpen(centre))
              [nearest, least] = [centre, distance(centre, point)];
          }
        }
      }
      if (nearest !== undefined) return nearest;
    }
    return undefined;
  }
}
