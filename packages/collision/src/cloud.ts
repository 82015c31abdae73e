import { rotate, type CloudFrame, type DepthFrame, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import { BoxTest, ReturnFilter, type UprightBox } from "@goshawk/voxel-map";

/** The returns of a frame that is not in the map yet. */
export interface Cloud {
  readonly time: number;
  readonly origin: Vec3;
  /** x, y, z of each point along the world's axes, from `origin`. */
  readonly points: Float32Array;
  /** A point at distance d has the standard deviation `constant` + `quadratic` · d²; none by default. */
  readonly noise?: readonly [constant: number, quadratic: number];
}

const TILES_ACROSS = 80;

/** A depth image gives only the nearest return of each small tile, which keeps thin obstacles. */
export function cloudOf(frame: SensorFrame, range: number): Cloud {
  return thin(frame, new ReturnFilter({ range: Math.min(range, Number.MAX_VALUE) }));
}

/** Drops the points that lie in any of the boxes. The cloud's own buffer is used again. */
export function withoutBodies(cloud: Cloud, bodies: readonly UprightBox[]): Cloud {
  if (bodies.length === 0) return cloud;
  const { points } = cloud;
  const test = new BoxTest(bodies, cloud.origin);
  let kept = 0;
  for (let n = 0; n < points.length; n += 3) {
    if (test.holds(points[n], points[n + 1], points[n + 2])) continue;
    for (let axis = 0; axis < 3; axis++) points[kept++] = points[n + axis];
  }
  return { ...cloud, points: points.subarray(0, kept) };
}

export function thin(frame: SensorFrame, filter: ReturnFilter): Cloud {
  const points = frame.kind === "depth" ? nearestInTiles(frame, filter) : returnsWithin(frame, filter);
  const { position, orientation } = frame.pose;
  const [forwardX, forwardY, forwardZ] = rotate(orientation, [1, 0, 0]);
  const [leftX, leftY, leftZ] = rotate(orientation, [0, 1, 0]);
  const [upX, upY, upZ] = rotate(orientation, [0, 0, 1]);
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i];
    const y = points[i + 1];
    const z = points[i + 2];
    points[i] = forwardX * x + leftX * y + upX * z;
    points[i + 1] = forwardY * x + leftY * y + upY * z;
    points[i + 2] = forwardZ * x + leftZ * y + upZ * z;
  }
  return { time: frame.time, origin: position, points };
}

function nearestInTiles(frame: DepthFrame, filter: ReturnFilter): Float32Array {
  const { depth, intrinsics } = frame;
  const { width, fx, fy, cx, cy } = intrinsics;
  const pixels = filter.nearestInTiles(frame, Math.ceil(width / TILES_ACROSS));
  const points = new Float32Array(3 * pixels.length);
  let count = 0;
  for (let n = 0; n < pixels.length; n++) {
    const pixel = pixels[n];
    if (pixel < 0) continue;
    const v = (pixel / width) | 0;
    points[count++] = depth[pixel];
    points[count++] = (depth[pixel] * (cx - (pixel - v * width))) / fx;
    points[count++] = (depth[pixel] * (cy - v)) / fy;
  }
  return points.subarray(0, count);
}

function returnsWithin({ points }: CloudFrame, filter: ReturnFilter): Float32Array {
  const { range } = filter.sensor;
  const kept = new Float32Array(points.length);
  let count = 0;
  for (let i = 0; i < points.length; i += 3) {
    const length = Math.sqrt(points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2);
    if (
      !(length > 0 && length <= range) ||
      filter.isAirframe(points[i], points[i + 1], points[i + 2], length)
    )
      continue;
    for (let axis = 0; axis < 3; axis++) kept[count++] = points[i + axis];
  }
  return kept.subarray(0, count);
}
