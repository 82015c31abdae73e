import type { DepthFrame } from "@goshawk/geometry";
import { deviationAt, isExact, sensorModelOf, type SensorModel, type SensorOptions } from "./sensor-model.ts";

/** Neighbouring pixels of one surface differ by less than this share of the depth, and two deviations. */
const SMOOTH = 0.03;
/** At an edge the depth steps this many times as much as on the surface beside it. */
const SHARP = 3;
/** A slope whose plane passes within this of the camera is a blurred edge, and no surface, m. */
const EDGE_ON = 0.15;

/** Tells the returns of one frame that can be surfaces from those of the airframe and of the sensor's own making. */
export class ReturnFilter {
  readonly sensor: SensorModel;
  /** Whether the sensor has no noise, and so makes no false returns. */
  readonly isExact: boolean;
  /** No return from farther than this is the airframe's. */
  readonly bodyReach: number;

  constructor(sensor: SensorOptions = {}) {
    this.sensor = sensorModelOf(sensor);
    this.isExact = isExact(this.sensor);
    const { minRange, body } = this.sensor;
    this.bodyReach = Math.max(minRange, Math.hypot(...body.centre) + body.radius);
  }

  /** Whether a point of the sensor's frame, measured at `depth`, is below `minRange` or inside the body. */
  isAirframe(x: number, y: number, z: number, depth: number): boolean {
    if (depth >= this.bodyReach) return false;
    const { centre, radius } = this.sensor.body;
    return (
      depth < this.sensor.minRange ||
      (x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2 < radius ** 2
    );
  }

  /** What a pixel with a finite, positive depth shows. A `lone` one is like no neighbour, and a `flying` one lies between two surfaces. */
  classify(
    { depth, intrinsics }: DepthFrame,
    u: number,
    v: number,
  ): "surface" | "airframe" | "lone" | "flying" {
    const { width, height, fx, fy } = intrinsics;
    const pixel = v * width + u;
    const d = depth[pixel];
    if (d < this.bodyReach) {
      const { cx, cy } = intrinsics;
      if (this.isAirframe(d, (d * (cx - u)) / fx, (d * (cy - v)) / fy, d)) return "airframe";
    }
    if (this.isExact) return "surface";
    const step = SMOOTH * d + 2 * deviationAt(d, this.sensor);
    const isInside = u > 1 && v > 1 && u + 2 < width && v + 2 < height;
    if (isInside && (isBetween(depth, pixel, 1, step, fx) || isBetween(depth, pixel, width, step, fy)))
      return "flying";
    if (u > 0 && Math.abs(depth[pixel - 1] - d) < step) return "surface";
    for (let row = Math.max(v - 1, 0); row <= Math.min(v + 1, height - 1); row++) {
      for (let column = Math.max(u - 1, 0); column <= Math.min(u + 1, width - 1); column++) {
        if ((row !== v || column !== u) && Math.abs(depth[row * width + column] - d) < step) return "surface";
      }
    }
    return depth.length === 1 ? "surface" : "lone";
  }
}

/** A surface seen at a graze steps as much, but goes on stepping. */
function isBetween(depth: Float32Array, pixel: number, stride: number, step: number, focal: number): boolean {
  const d = depth[pixel];
  const toNear = d - depth[pixel - stride] > step ? -stride : stride;
  const near = depth[pixel + toNear];
  return (
    d - near > step &&
    near > 0 &&
    depth[pixel - toNear] - d > step &&
    (!(SHARP * (near - depth[pixel + 2 * toNear]) > d - near) || focal * (1 / near - 1 / d) > 1 / EDGE_ON)
  );
}
