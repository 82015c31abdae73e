import { rotate, type CloudFrame, type DepthFrame, type SensorFrame, type Vec3 } from "@goshawk/geometry";

/** The returns of a frame that is not in the map yet. */
export interface Cloud {
  readonly time: number;
  readonly origin: Vec3;
  /** x, y, z of each point along the world's axes, from `origin`. */
  readonly points: Float32Array;
}

const TILES_ACROSS = 80;

/** A depth image gives only the nearest return of each small tile, which keeps thin obstacles. */
export function cloudOf(frame: SensorFrame, range: number): Cloud {
  const points = frame.kind === "depth" ? nearestInTiles(frame, range) : returnsWithin(frame, range);
  const { position, orientation } = frame.pose;
  const forward = rotate(orientation, [1, 0, 0]);
  const left = rotate(orientation, [0, 1, 0]);
  const up = rotate(orientation, [0, 0, 1]);
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    for (let axis = 0; axis < 3; axis++) points[i + axis] = forward[axis] * x + left[axis] * y + up[axis] * z;
  }
  return { time: frame.time, origin: position, points };
}

function nearestInTiles({ depth, intrinsics }: DepthFrame, range: number): Float32Array {
  const { width, height, fx, fy, cx, cy } = intrinsics;
  const tile = Math.ceil(width / TILES_ACROSS);
  const points = new Float32Array(3 * Math.ceil(width / tile) * Math.ceil(height / tile));
  let count = 0;
  for (let top = 0; top < height; top += tile) {
    for (let first = 0; first < width; first += tile) {
      const pixel = nearestPixel(
        depth,
        top * width + first,
        Math.min(tile, width - first),
        Math.min(tile, height - top),
        width,
      );
      if (pixel < 0 || depth[pixel] > range) continue;
      const v = (pixel / width) | 0;
      points[count++] = depth[pixel];
      points[count++] = (depth[pixel] * (cx - (pixel - v * width))) / fx;
      points[count++] = (depth[pixel] * (cy - v)) / fy;
    }
  }
  return points.subarray(0, count);
}

function nearestPixel(
  depth: Float32Array,
  corner: number,
  columns: number,
  rows: number,
  width: number,
): number {
  let nearest = -1;
  let least = Infinity;
  for (let row = corner; row < corner + rows * width; row += width) {
    for (let pixel = row; pixel < row + columns; pixel++) {
      if (depth[pixel] < least && depth[pixel] > 0) {
        least = depth[pixel];
        nearest = pixel;
      }
    }
  }
  return nearest;
}

function returnsWithin({ points }: CloudFrame, range: number): Float32Array {
  const kept = new Float32Array(points.length);
  let count = 0;
  for (let i = 0; i < points.length; i += 3) {
    const squared = points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2;
    if (!(squared > 0 && squared <= range * range)) continue;
    for (let axis = 0; axis < 3; axis++) kept[count++] = points[i + axis];
  }
  return kept.subarray(0, count);
}
