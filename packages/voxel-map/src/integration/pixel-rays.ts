import type { Intrinsics } from "@goshawk/geometry";
import type { RayTracer } from "./ray-tracer.ts";
import { clearUpTo, type SensorModel } from "../measurement/sensor-model.ts";
import type { SensorView } from "../projection/sensor-view.ts";
import type { Rays } from "./sweep.ts";

/** How far from a voxel's centre, in cells, a ray is sought when the pixel at the centre is invalid. */
const DETOUR = 0.3;
/** Tells a ray that is traced in full from an invalid one, m. */
const LEAST_DEPTH = 1e-6;
const SCOUTS = 400;
/** Its powers make a sequence that covers a square evenly. */
const PLASTIC_NUMBER = 1.324717957244746;

/** Traces the ray of the pixel in which a voxel appears, from that voxel to as far as the pixel vouches for. */
export class PixelRays implements Rays {
  private depth: Float32Array = new Float32Array(0);
  /** For each pixel, the depth beyond which there is nothing left to trace. */
  private untraced: Float32Array = new Float32Array(0);
  private width: number = 0;
  private height: number = 0;
  /** Rows that take a cell to its depth, and to its column and row times that depth. */
  private readonly projection: Float64Array = new Float64Array(12);
  /** A pixel's direction in cells per metre of depth: at pixel (0, 0), per column, and per row. */
  private readonly directions: Float64Array = new Float64Array(9);
  /** What a detour adds to a cell's column and row times its depth. */
  private readonly detour: Float64Array = new Float64Array(2);
  private frames: number = 0;

  constructor(
    private readonly tracer: RayTracer,
    private readonly sensor: SensorModel,
    private readonly voxel: number,
  ) {}

  begin(depth: Float32Array, intrinsics: Intrinsics, { eye, forward, left, up }: SensorView): void {
    const { width, height, fx, fy, cx, cy } = intrinsics;
    const { projection, directions, voxel } = this;
    if (this.untraced.length !== depth.length) this.untraced = new Float32Array(depth.length);
    this.untraced.set(depth);
    this.depth = depth;
    this.width = width;
    this.height = height;
    projection.fill(0);
    for (let axis = 0; axis < 3; axis++) {
      const column = (cx + 0.5) * forward[axis] - fx * left[axis];
      const row = (cy + 0.5) * forward[axis] - fy * up[axis];
      [forward[axis], column, row].forEach((slope, n) => {
        projection[4 * n + axis] = slope * voxel * voxel;
        projection[4 * n + 3] += slope * voxel * voxel * (0.5 - eye[axis]);
      });
      directions[axis] = forward[axis] + (left[axis] * cx) / fx + (up[axis] * cy) / fy;
      directions[3 + axis] = -left[axis] / fx;
      directions[6 + axis] = -up[axis] / fy;
    }
    // The angle never repeats, so a dead pixel leaves no lasting hole.
    this.frames++;
    this.detour[0] = DETOUR * voxel * fx * Math.cos(2 * this.frames);
    this.detour[1] = DETOUR * voxel * fy * Math.sin(2 * this.frames);
  }

  /** Traces in full a few rays that are spread evenly over the image, and are others in each frame. */
  scout(): void {
    for (let n = this.frames * SCOUTS; n < (this.frames + 1) * SCOUTS; n++) {
      const across = n / PLASTIC_NUMBER;
      const down = across / PLASTIC_NUMBER;
      const u = ((across - Math.floor(across)) * this.width) | 0;
      const v = ((down - Math.floor(down)) * this.height) | 0;
      this.tracer.ray[3] = 0;
      if (this.untraced[v * this.width + u] > 0) this.traceFrom(u, v);
    }
  }

  aimAt(wanted: number, x: number, y: number, z: number, ascending: boolean): void {
    const { projection, untraced, width, height, detour } = this;
    const { evidence } = this.tracer;
    const halfVoxel = this.voxel / 2;
    const word = evidence.wordAt(x, y, z);
    const depthAtX = projection[0] * x + projection[1] * y + projection[2] * z + projection[3];
    const columnAtX = projection[4] * x + projection[5] * y + projection[6] * z + projection[7];
    const rowAtX = projection[8] * x + projection[9] * y + projection[10] * z + projection[11];
    while (wanted !== 0) {
      const bit = 31 - Math.clz32(ascending ? wanted & -wanted : wanted);
      wanted ^= 1 << bit;
      const ahead = depthAtX + projection[0] * bit;
      const perDepth = 1 / ahead;
      const column = (columnAtX + projection[4] * bit) * perDepth;
      const row = (rowAtX + projection[8] * bit) * perDepth;
      let u = column | 0;
      let v = row | 0;
      if (u >>> 0 >= width || v >>> 0 >= height) continue;
      if (!(untraced[v * width + u] > 0)) {
        u = (column + detour[0] * perDepth) | 0;
        v = (row + detour[1] * perDepth) | 0;
        if (u >>> 0 >= width || v >>> 0 >= height) continue;
      }
      // The ray may be at the cell a little nearer than its centre.
      if (!(untraced[v * width + u] > ahead - halfVoxel)) continue;
      this.tracer.ray[3] = ahead;
      this.traceFrom(u, v);
      wanted &= ~evidence.crossed[word];
    }
  }

  /** Starts just short of the depth in `ray[3]`. */
  private traceFrom(u: number, v: number): void {
    const { directions, untraced, sensor, voxel } = this;
    const { ray } = this.tracer;
    const pixel = v * this.width + u;
    ray[0] = directions[0] + directions[3] * u + directions[6] * v;
    ray[1] = directions[1] + directions[4] * u + directions[7] * v;
    ray[2] = directions[2] + directions[5] * u + directions[8] * v;
    let seen = this.depth[pixel];
    // Some cameras apply their range along the ray, so no return vouches only for that much.
    if (seen > sensor.range)
      seen = sensor.range / (voxel * Math.sqrt(ray[0] ** 2 + ray[1] ** 2 + ray[2] ** 2));
    // Rounded as it is stored, so that two stretches of a ray leave no gap.
    ray[3] = Math.fround(Math.max(ray[3] - voxel, LEAST_DEPTH));
    ray[4] = Math.min(clearUpTo(seen, sensor), untraced[pixel]);
    untraced[pixel] = Math.max(Math.min(ray[3], ray[4]), LEAST_DEPTH);
    if (ray[3] < ray[4]) this.tracer.trace();
  }
}
