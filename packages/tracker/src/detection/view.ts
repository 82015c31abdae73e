import { rotate, type CloudFrame, type SensorFrame, type Vec3 } from "@goshawk/geometry";
import { PinholeImage, SphericalImage, type RangeImage, type ReturnFilter } from "@goshawk/voxel-map";

/** How far the pose of one frame may be off against another's, in m and rad; and its stamp, in s. */
export interface PoseError {
  readonly position: number;
  readonly attitude: number;
  readonly timing: number;
}

/** Returns are followed a little beyond the trusted range, so that a mover is known by the time it is within it. */
export const OVERREACH = 1.3;
const DEVIATIONS = 3;
/** Of the nine pixels around a point, this many may be blank. */
const MOST_BLANKS = 3;
/** Half the width of a hole in a stereo image, rad. */
const HOLE = 0.035;
/** A lidar that turns during a sweep leaves this many of its outermost rows partly unswept. */
const RIM = 3;
/** Stands for the airframe while a cloud is sorted, as nothing is nearer, m. */
const AIRFRAME = 2 ** -20;
const NO_PIXELS = new Float32Array(0);

/** One frame, kept as a range image that says which places it saw to be empty. */
export class View {
  time: number = NaN;
  eye: Vec3 = [0, 0, 0];
  /** Forward, left and up. */
  readonly axes: Float64Array = new Float64Array(9);
  /** As a depth frame's pixels: +Infinity for nothing in reach, -Infinity where blocked, NaN or zero for a blank. */
  depths: Float32Array = NO_PIXELS;
  /** Only its projection is used. */
  image!: RangeImage;
  /** How far a pixel without a return is empty. */
  reach: number = 0;
  /** What the sensor turned through within the error of its stamp, rad. */
  slip: number = 0;
  /** Pixels that something can hide between. */
  private gap: number = 1;

  constructor(
    private readonly filter: ReturnFilter,
    private readonly error: PoseError,
  ) {}

  /** A cloud is sorted by `sphere`, and `nearest` gets the index in `points` of each pixel's return. */
  take(frame: SensorFrame, sphere: SphericalImage | undefined, nearest: Int32Array): void {
    const { range, view } = this.filter.sensor;
    const { position, orientation } = frame.pose;
    this.time = frame.time;
    this.eye = position;
    this.axes.set(rotate(orientation, [1, 0, 0]), 0);
    this.axes.set(rotate(orientation, [0, 1, 0]), 3);
    this.axes.set(rotate(orientation, [0, 0, 1]), 6);
    if (frame.kind === "depth") this.image = new PinholeImage(frame.intrinsics, NO_PIXELS, NO_PIXELS);
    else if (sphere !== undefined) this.image = sphere;
    const { width, height, pixelAngle } = this.image;
    if (this.depths.length !== width * height) this.depths = new Float32Array(width * height);
    const isLidar = frame.kind === "cloud" && view?.kind === "lidar";
    this.reach = isLidar ? OVERREACH * range : range;
    this.gap = isLidar ? Math.ceil(view.gap / pixelAngle / 2 - 1e-9) : 1;
    if (frame.kind === "depth") this.depths.set(frame.depth);
    else this.sort(frame, isLidar ? Infinity : NaN, nearest);
  }

  /** The pixel that shows the point at this offset from the eye, or -1. Its depth is left in `image.depth`. */
  pixelOf(x: number, y: number, z: number): number {
    const { axes: m } = this;
    return this.image.project(
      m[0] * x + m[1] * y + m[2] * z,
      m[3] * x + m[4] * y + m[5] * z,
      m[6] * x + m[7] * y + m[8] * z,
    );
  }

  deviationAt(depth: number): number {
    const { noise, rangeNoise } = this.filter.sensor;
    return rangeNoise + noise * depth * depth;
  }

  /** Whether the frame saw past a point of the world, and past all that noise and pose error could make of it. `slip` is that of the point's own frame. */
  seesThrough(x: number, y: number, z: number, deviation: number, slip: number): boolean {
    const { image, depths, error, eye } = this;
    x -= eye[0];
    y -= eye[1];
    z -= eye[2];
    const pixel = this.pixelOf(x, y, z);
    if (pixel < 0) return false;
    const depth = image.depth[0];
    const margin = DEVIATIONS * deviation + error.position;
    if (depths[pixel] > 0 && depths[pixel] <= depth + margin) return false;
    // Some cameras apply their range along the ray.
    const isInReach = Math.sqrt(x * x + y * y + z * z) + margin < this.reach;
    const angle = Math.sqrt(
      error.attitude ** 2 + Math.max(slip, this.slip) ** 2 + (error.position / depth) ** 2,
    );
    const span = Math.max(Math.round(angle / image.pixelAngle), this.gap);
    const blanks = this.blanksAround(pixel, span, depth, deviation, isInReach);
    if (blanks <= MOST_BLANKS && depths[pixel] > 0) return true;
    // As for the map: a blank that is wider than a hole is the sky, and empty as far as the return at its foot.
    const wide = span + Math.ceil(HOLE / image.pixelAngle);
    if (
      !isInReach ||
      blanks === Infinity ||
      this.blanksAround(pixel, wide, depth, deviation, true) === Infinity
    )
      return false;
    const foot = this.footOf(pixel, wide);
    return foot === Infinity || foot - DEVIATIONS * this.deviationAt(foot) > depth + margin;
  }

  /** The first depth below a pixel, along gravity in steps of so many pixels; 0 if there is none. */
  private footOf(pixel: number, step: number): number {
    const { width, height } = this.image;
    const { axes } = this;
    const scale = step / Math.hypot(axes[5], axes[8]);
    let u = (pixel % width) + 0.5;
    let v = Math.floor(pixel / width) + 0.5;
    for (; u >= 0 && u < width && v >= 0 && v < height; u += scale * axes[5], v += scale * axes[8]) {
      const seen = this.depths[(v | 0) * width + (u | 0)];
      if (seen > 0) return seen;
    }
    return 0;
  }

  /** How many of nine pixels around one are blank; Infinity if any is out of view, or does not reach past the depth. */
  private blanksAround(
    pixel: number,
    span: number,
    depth: number,
    deviation: number,
    isInReach: boolean,
  ): number {
    const { width, height, isAllRound } = this.image;
    const v = (pixel / width) | 0;
    const u = pixel - v * width;
    if (v < span || v + span >= height || 2 * span >= width) return Infinity;
    if (!isAllRound && (u < span || u + span >= width)) return Infinity;
    let blanks = 0;
    for (let row = v - span; row <= v + span; row += span) {
      for (let column = u - span; column <= u + span; column += span) {
        const seen = this.depths[row * width + ((column + width) % width)];
        if (seen === Infinity ? !isInReach : seen === -Infinity) return Infinity;
        if (!(seen > 0)) blanks++;
        else if (seen < Infinity) {
          const noise = Math.sqrt(deviation ** 2 + this.deviationAt(seen) ** 2);
          if (seen - depth <= DEVIATIONS * noise + this.error.position) return Infinity;
        }
      }
    }
    return blanks;
  }

  private sort({ points }: CloudFrame, empty: number, nearest: Int32Array): void {
    const { depths, image, filter } = this;
    const { width, pixelAngle } = image;
    const behind = Math.ceil(
      (Math.PI - (filter.sensor.view?.azimuth ?? 2 * Math.PI) / 2) / pixelAngle - 1e-6,
    );
    depths.fill(-Infinity);
    const rim = empty === Infinity ? RIM * width : 0;
    for (let row = rim; row < depths.length - rim; row += width)
      depths.fill(empty, row + behind, row + width - behind);
    for (let n = 0; n < points.length; n += 3) {
      const pixel = image.project(points[n], points[n + 1], points[n + 2]);
      const range = image.depth[0];
      if (!(pixel >= 0) || (range >= depths[pixel] && depths[pixel] > 0)) continue;
      depths[pixel] = filter.isAirframe(points[n], points[n + 1], points[n + 2], range) ? AIRFRAME : range;
      nearest[pixel] = n;
    }
    for (let pixel = 0; pixel < depths.length; pixel++)
      if (depths[pixel] === AIRFRAME) depths[pixel] = -Infinity;
  }
}
