import { distance, lerp, perAxis, transformPoint, type Pose, type Vec3 } from "@goshawk/geometry";
import type { MapChange } from "@goshawk/navigator";

/** Voxels along each axis that a key can tell apart. Three of them fit a double. */
const SPAN = 2 ** 17;

/** The voxels that were occupied when last seen, kept up from the map's changes. The map does not say when it forgets one. */
export class OccupiedVoxels {
  private readonly cells = new Set<number>();
  /** The index of the map's middle, which says what a key stands for. */
  private middle: Vec3 = [0, 0, 0];
  private voxel = 0;

  /** Beyond `capacity`, the farther half is forgotten. */
  constructor(private readonly capacity: number = 300_000) {}

  apply({ voxel, added, removed, min, max }: MapChange): void {
    const { cells } = this;
    const middle = lerp(min, max, 0.5);
    this.voxel = voxel;
    this.moveTo(perAxis((axis) => Math.round(middle[axis] / voxel)));
    for (let at = 0; at < removed.length; at += 3) cells.delete(keyOf(removed, at));
    for (let at = 0; at < added.length; at += 3) cells.add(keyOf(added, at));
    if (cells.size <= this.capacity) return;
    const kept = this.nearest((key) => this.centreOf(key), middle, this.capacity >> 1);
    cells.clear();
    for (const key of kept) cells.add(key);
  }

  clear(): void {
    this.cells.clear();
  }

  /** The centres in the frame in which the map's is `frame`: at most `most`, and those nearest to `place`. */
  centres(frame: Pose, place: Vec3, most: number): Float32Array {
    const centreOf = (key: number): Vec3 => transformPoint(frame, this.centreOf(key));
    const keys = this.nearest(centreOf, place, most);
    const centres = new Float32Array(3 * keys.length);
    keys.forEach((key, at) => centres.set(centreOf(key), 3 * at));
    return centres;
  }

  /** Forgets what is so far behind that its key would come to stand for a voxel ahead. */
  private moveTo(middle: Vec3): void {
    const isFar = (index: Vec3, share: number): boolean =>
      index.some((value, axis) => Math.abs(value - middle[axis]) > share * SPAN);
    if (!isFar(this.middle, 1 / 8)) return;
    for (const key of this.cells) if (isFar(this.indexOf(key), 1 / 4)) this.cells.delete(key);
    this.middle = middle;
  }

  private nearest(centreOf: (key: number) => Vec3, place: Vec3, most: number): Float64Array {
    const keys = Float64Array.from(this.cells);
    if (keys.length <= most) return keys;
    const ranges = keys.map((key) => distance(centreOf(key), place));
    const beyond = ranges.toSorted()[most];
    return keys.filter((_, at) => ranges[at] < beyond);
  }

  private centreOf(key: number): Vec3 {
    const [i, j, k] = this.indexOf(key);
    return [(i + 0.5) * this.voxel, (j + 0.5) * this.voxel, (k + 0.5) * this.voxel];
  }

  private indexOf(key: number): Vec3 {
    const [i, j, k] = this.middle;
    return [near(key / SPAN ** 2, i), near(key / SPAN, j), near(key % SPAN, k)];
  }
}

function keyOf(indices: Int32Array, at: number): number {
  const last = SPAN - 1;
  return ((indices[at] & last) * SPAN + (indices[at + 1] & last)) * SPAN + (indices[at + 2] & last);
}

/** The index nearest to `middle` that ends in the same bits as `digits`. */
function near(digits: number, middle: number): number {
  return middle + ((Math.floor(digits) - middle + SPAN / 2) & (SPAN - 1)) - SPAN / 2;
}
