import {
  add,
  lerp,
  pinhole,
  quaternionFromEuler,
  radians,
  rotate,
  scale,
  type DepthFrame,
  type Vec3,
} from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { DepthRenderer } from "@goshawk/world";
import { GOAL, START, type Forest } from "./forests.ts";

export const RANGE = 10;

const CAMERA = pinhole(640, 480, radians(90));
const FRAMES = 4;
/** What a vehicle at 5 m/s covers between two fusions, m. */
const STRIDE: Vec3 = [0.18, 0.18, 0];
const ATTITUDE = quaternionFromEuler(radians(3), radians(6), radians(45));
/** A camera that stares at a trunk would have little to fuse, m. */
const LEAST_CLEARANCE = 1;

/** Consecutive frames from the first stretch of the line from start to goal, past its first fifth, that has room. */
export function framesOf({ name, world }: Forest): DepthFrame[] {
  const renderer = new DepthRenderer(world, CAMERA, RANGE);
  for (let share = 0.2; share < 1; share += 0.002) {
    const positions = Array.from({ length: FRAMES }, (_, n) =>
      add(lerp(START, GOAL, share), scale(STRIDE, n)),
    );
    if (positions.some((position) => world.distance(position) < 0.99 * LEAST_CLEARANCE)) continue;
    return positions.map((position) => {
      const frame = blankFrame(position);
      renderer.render(frame.pose, frame.depth);
      return cutToRange(frame);
    });
  }
  throw new InputError(`${name} has no room for a camera between ${START.join()} and ${GOAL.join()}`);
}

function blankFrame(position: Vec3): DepthFrame {
  const depth = new Float32Array(CAMERA.width * CAMERA.height);
  return { kind: "depth", time: 0, pose: { position, orientation: ATTITUDE }, intrinsics: CAMERA, depth };
}

/** OctoMap measures its range along the ray, so both mappers get only the returns within that. */
function cutToRange(frame: DepthFrame): DepthFrame {
  const { depth } = frame;
  forEachRay((pixel, x, y, z) => {
    if (depth[pixel] * Math.sqrt(x * x + y * y + z * z) > RANGE) depth[pixel] = Infinity;
  });
  return frame;
}

/** Visits each pixel's direction in the world, per metre of depth. */
function forEachRay(visit: (pixel: number, x: number, y: number, z: number) => void): void {
  const { width, height, fx, fy, cx, cy } = CAMERA;
  const [stepX, stepY, stepZ] = rotate(ATTITUDE, [0, -1 / fx, 0]);
  for (let v = 0; v < height; v++) {
    const [x, y, z] = rotate(ATTITUDE, [1, cx / fx, (cy - v) / fy]);
    for (let u = 0; u < width; u++) visit(v * width + u, x + u * stepX, y + u * stepY, z + u * stepZ);
  }
}

/** The points of one of these frames, in the world. A pixel with no return is left out, or gives a point at distance `noReturn`. */
export function pointsOf({ pose: { position }, depth }: DepthFrame, noReturn: number = NaN): Float32Array {
  const points = new Float32Array(3 * depth.length);
  let length = 0;
  forEachRay((pixel, x, y, z) => {
    const along = depth[pixel] === Infinity ? noReturn / Math.sqrt(x * x + y * y + z * z) : depth[pixel];
    if (!(along > 0)) return;
    points[length++] = position[0] + along * x;
    points[length++] = position[1] + along * y;
    points[length++] = position[2] + along * z;
  });
  return points.subarray(0, length);
}
