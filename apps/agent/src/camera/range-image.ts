import { radians, type Vec3 } from "@goshawk/geometry";
import type { Unposed } from "./frame-pool.ts";

/** The directions in which a sensor looks: an image's pixels, or cells of azimuth and elevation for a cloud. */
export interface Grid {
  readonly width: number;
  readonly height: number;
  /** Whether the last column is next to the first. */
  readonly wraps: boolean;
  /** The point that a cell shows at this value of `rangesOf`. */
  pointAt(cell: number, range: number): Vec3;
}

/** A Mid-360 puts three or four beams of a sweep in each cell. */
const CELL = radians(2);
const [COLUMNS, ROWS] = [180, 91];

const SPHERE: Grid = {
  width: COLUMNS,
  height: ROWS,
  wraps: true,
  pointAt(cell, range) {
    const azimuth = (cell % COLUMNS) * CELL - Math.PI;
    const elevation = Math.floor(cell / COLUMNS) * CELL - Math.PI / 2;
    const level = range * Math.cos(elevation);
    return [level * Math.cos(azimuth), level * Math.sin(azimuth), range * Math.sin(elevation)];
  },
};

export function gridOf(frame: Unposed): Grid {
  if (frame.kind === "cloud") return SPHERE;
  const { width, height, fx, fy, cx, cy } = frame.intrinsics;
  const pointAt = (pixel: number, depth: number): Vec3 => [
    depth,
    (depth * (cx - (pixel % width))) / fx,
    (depth * (cy - Math.floor(pixel / width))) / fy,
  ];
  return { width, height, wraps: false, pointAt };
}

/** The cell of a cloud's point. */
export function cellOf(x: number, y: number, z: number): number {
  const row = Math.round((Math.atan2(z, Math.sqrt(x * x + y * y)) + Math.PI / 2) / CELL);
  return row * COLUMNS + (Math.round((Math.atan2(y, x) + Math.PI) / CELL) % COLUMNS);
}

/** Each pixel's depth, or each cell's least range; NaN without a return. */
export function rangesOf(frame: Unposed): Float32Array {
  if (frame.kind === "depth")
    return frame.depth.map((depth) => (depth > 0 && depth < Infinity ? depth : NaN));
  const { points } = frame;
  const ranges = new Float32Array(COLUMNS * ROWS).fill(NaN);
  for (let n = 0; n < points.length; n += 3) {
    const range = Math.sqrt(points[n] ** 2 + points[n + 1] ** 2 + points[n + 2] ** 2);
    const cell = cellOf(points[n], points[n + 1], points[n + 2]);
    if (!(ranges[cell] < range)) ranges[cell] = range;
  }
  return ranges;
}

/** Visits the cells within `reach` rows and columns, the cell itself included. */
export function forEachAround(
  { width, height, wraps }: Grid,
  cell: number,
  reach: number,
  visit: (other: number) => void,
): void {
  const u = cell % width;
  const v = (cell - u) / width;
  for (let row = Math.max(v - reach, 0); row <= Math.min(v + reach, height - 1); row++) {
    for (let column = u - reach; column <= u + reach; column++) {
      if (wraps || (column >= 0 && column < width)) visit(row * width + ((column + width) % width));
    }
  }
}

/** The regions that grow from the seeds, from neighbour to neighbour wherever `joins` holds. */
export function regionsFrom(
  grid: Grid,
  seeds: readonly number[],
  joins: (cell: number, next: number) => boolean,
): number[][] {
  const isTaken = new Uint8Array(grid.width * grid.height);
  const regions: number[][] = [];
  for (const seed of seeds) {
    if (isTaken[seed]) continue;
    isTaken[seed] = 1;
    const region = [seed];
    for (const cell of region) {
      forEachAround(grid, cell, 1, (next) => {
        if (isTaken[next] || !joins(cell, next)) return;
        isTaken[next] = 1;
        region.push(next);
      });
    }
    regions.push(region);
  }
  return regions;
}
