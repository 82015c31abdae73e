import type { DepthFrame } from "@goshawk/geometry";
import { fastestKernels } from "../pixels/fastest.ts";
import type { Smoothness } from "../pixels/kernels.ts";
import { deviationAt, isExact, sensorModelOf, type SensorModel, type SensorOptions } from "./sensor-model.ts";

/** Neighbouring pixels of one surface differ by less than this share of the depth, and two deviations. */
const SMOOTH = 0.03;
/** At an edge the depth steps this many times as much as on the surface beside it. */
const SHARP = 3;
/** A slope whose plane passes within this of the camera is a blurred edge, and no surface, m. */
const EDGE_ON = 0.15;
/** More than single precision loses in a few steps, as a share. */
const ROUNDING = 1e-5;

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

  /** What is smooth by this is a `surface`, which spares nearly every pixel the full test. */
  get smoothness(): Smoothness {
    const { noise, rangeNoise } = this.sensor;
    const share = 1 - ROUNDING;
    return {
      near: this.bodyReach / share,
      constant: 2 * rangeNoise * share,
      linear: SMOOTH * share,
      quadratic: 2 * noise * share,
    };
  }

  /** For each square of `tile` pixels, row by row, the nearest pixel within range that shows a surface, or −1. Valid until the next frame is read. */
  nearestInTiles(frame: DepthFrame, tile: number): Int32Array {
    const { depth, intrinsics } = frame;
    const { width, height } = intrinsics;
    const pixels = fastestKernels().nearestInTiles({ depth, width, height }, tile);
    for (let n = 0; n < pixels.length; n++) {
      const pixel = pixels[n];
      if (pixel < 0) continue;
      const v = (pixel / width) | 0;
      const u = pixel - v * width;
      if (depth[pixel] > this.sensor.range) pixels[n] = -1;
      // The nearest pixel nearly always shows a surface, so only that one is tested at first.
      else if (this.classify(frame, u, v) !== "surface")
        pixels[n] = this.nearestSurface(frame, u - (u % tile), v - (v % tile), tile);
    }
    return pixels;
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

  private nearestSurface(frame: DepthFrame, left: number, top: number, tile: number): number {
    const { width, height } = frame.intrinsics;
    let nearest = -1;
    let least = Infinity;
    for (let v = top; v < top + tile && v < height; v++) {
      for (let u = left; u < left + tile && u < width; u++) {
        const d = frame.depth[v * width + u];
        if (!(d < least && d > 0) || this.classify(frame, u, v) !== "surface") continue;
        least = d;
        nearest = v * width + u;
      }
    }
    return least > this.sensor.range ? -1 : nearest;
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
