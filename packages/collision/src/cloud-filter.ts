import type { SensorFrame } from "@goshawk/geometry";
import { ReturnFilter, type SensorOptions, type UprightBox } from "@goshawk/voxel-map";
import { thin, withoutBodies, type Cloud } from "./cloud.ts";

/** A point repeats an earlier one if it is within half of this on each axis, and not if it is this and a half away, m. */
const CELL = 0.2;
const TABLE_BITS = 17;
/** The earlier frames in a row that must show a point, as for the map. */
const REPEATS = { camera: 2, lidar: 1 };

/** Thins a sensor's frames to clouds, without the airframe and without what only a frame or two have shown. */
export class CloudFilter {
  private readonly returns: ReturnFilter;
  /** Hash tables of the cells that the last frame's points, and this one's, are near: a tag, and in two bits how many frames in a row. */
  private last: Int32Array = new Int32Array(0);
  private next: Int32Array = new Int32Array(0);

  constructor(sensor: SensorOptions = {}) {
    this.returns = new ReturnFilter(sensor);
    if (!this.returns.isExact) [this.last, this.next] = [0, 1].map(() => new Int32Array(1 << TABLE_BITS));
  }

  /** Give it every frame, in order. Returns from within the `bodies` of movers are left out. */
  cloudOf(frame: SensorFrame, bodies: readonly UprightBox[] = []): Cloud {
    return withoutBodies(this.repeated(frame), bodies);
  }

  private repeated(frame: SensorFrame): Cloud {
    const { sensor, isExact } = this.returns;
    const cloud = thin(frame, this.returns);
    if (isExact) return cloud;
    const { origin, points } = cloud;
    const needed = REPEATS[sensor.view?.kind ?? "camera"];
    const { last, next } = this;
    next.fill(0);
    let kept = 0;
    for (let n = 0; n < points.length; n += 3) {
      const x = (origin[0] + points[n]) / CELL;
      const y = (origin[1] + points[n + 1]) / CELL;
      const z = (origin[2] + points[n + 2]) / CELL;
      const repeats = countIn(last, hashOf(Math.round(x), Math.round(y), Math.round(z)));
      const i = Math.floor(x);
      const j = Math.floor(y);
      const k = Math.floor(z);
      for (let corner = 0; corner < 8; corner++)
        raise(
          next,
          hashOf(i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2)),
          Math.min(repeats + 1, 3),
        );
      if (repeats < needed) continue;
      for (let axis = 0; axis < 3; axis++) points[kept++] = points[n + axis];
    }
    [this.last, this.next] = [next, last];
    return { ...cloud, points: points.subarray(0, kept), noise: [sensor.rangeNoise, sensor.noise] };
  }
}

function hashOf(i: number, j: number, k: number): number {
  const sum = (Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca77) + Math.imul(k, 0xc2b2ae3d)) | 0;
  return Math.imul(sum ^ (sum >>> 15), 0x2c1b3c6d) & ~3;
}

/** The slot that holds the hash, or else an empty one nearby; in a crowded table, the last one tried. */
function slotOf(table: Int32Array, hash: number): number {
  let slot = hash >>> (32 - TABLE_BITS);
  for (let tries = 0; tries < 16 && table[slot] !== 0 && (table[slot] & ~3) !== hash; tries++)
    slot = (slot + 1) & (table.length - 1);
  return slot;
}

function countIn(table: Int32Array, hash: number): number {
  const entry = table[slotOf(table, hash)];
  return (entry & ~3) === hash ? entry & 3 : 0;
}

function raise(table: Int32Array, hash: number, count: number): void {
  const slot = slotOf(table, hash);
  if ((table[slot] & ~3) !== hash || (table[slot] & 3) < count) table[slot] = hash | count;
}
