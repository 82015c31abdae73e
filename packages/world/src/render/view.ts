import { rotate, type Intrinsics, type Pose, type Vec3 } from "@goshawk/geometry";

/** Pixels by which a box's outline is widened against rounding. */
const OUTLINE_SLACK = 1e-4;

/** A placed camera. Pixel (u, v) looks along `corner + u * perColumn + v * perRow`, which is 1 m deep. */
export class View {
  readonly eye = new Float64Array(3);
  readonly forward = new Float64Array(3);
  readonly corner = new Float64Array(3);
  readonly perColumn = new Float64Array(3);
  readonly perRow = new Float64Array(3);
  /** The pixels, inclusive, and the greatest inverse depth of the box last given to `frame`. */
  left = 0;
  right = 0;
  top = 0;
  bottom = 0;
  nearest = Infinity;
  /** An offset from the eye times these gives u and v, each times the depth. */
  private readonly toColumn = new Float64Array(3);
  private readonly toRow = new Float64Array(3);
  private readonly centre = new Float64Array(3);
  private readonly half = new Float64Array(3);
  private first = 0;
  private last = 0;
  private depth = Infinity;

  constructor(
    readonly intrinsics: Intrinsics,
    readonly range: number,
  ) {}

  place({ position, orientation }: Pose): void {
    const { fx, fy, cx, cy } = this.intrinsics;
    const inWorld = (vector: Vec3): Vec3 => rotate(orientation, vector);
    this.eye.set(position);
    this.forward.set(inWorld([1, 0, 0]));
    this.corner.set(inWorld([1, cx / fx, cy / fy]));
    this.perColumn.set(inWorld([0, -1 / fx, 0]));
    this.perRow.set(inWorld([0, 0, -1 / fy]));
    this.toColumn.set(inWorld([cx, -fx, 0]));
    this.toRow.set(inWorld([cy, 0, -fy]));
  }

  frameEverything(): void {
    this.left = this.top = 0;
    this.right = this.intrinsics.width - 1;
    this.bottom = this.intrinsics.height - 1;
  }

  /** Finds a rectangle around the pixels that may see an axis-aligned box; false if none can. */
  frame(boxes: Float64Array, at: number): boolean {
    const { centre, half, forward, eye } = this;
    let depth = 0;
    let halfDepth = 0;
    for (let axis = 0; axis < 3; axis++) {
      half[axis] = (boxes[at + 3 + axis] - boxes[at + axis]) / 2;
      centre[axis] = boxes[at + axis] - eye[axis] + half[axis];
      depth += centre[axis] * forward[axis];
      halfDepth += half[axis] * Math.abs(forward[axis]);
    }
    if (depth - halfDepth > this.range || depth + halfDepth <= 0) return false;
    this.depth = depth;
    this.nearest = depth > halfDepth ? 1 / (depth - halfDepth) : Infinity;
    if (!this.project(this.toColumn, this.intrinsics.width - 1)) return false;
    this.left = this.first;
    this.right = this.last;
    if (!this.project(this.toRow, this.intrinsics.height - 1)) return false;
    this.top = this.first;
    this.bottom = this.last;
    return true;
  }

  /** The box's extent along one axis of the image. */
  private project(toPixel: Float64Array, lastPixel: number): boolean {
    const { centre, depth, nearest } = this;
    const scaled = centre[0] * toPixel[0] + centre[1] * toPixel[1] + centre[2] * toPixel[2];
    let low = 0;
    let high = lastPixel;
    if (nearest < Infinity) {
      const middle = scaled / depth;
      const reach = this.halfWidth(toPixel, middle) * nearest + OUTLINE_SLACK;
      low = Math.max(Math.ceil(middle - reach), 0);
      high = Math.min(Math.floor(middle + reach), lastPixel);
      if (low > high) return false;
    }
    if (low === 0 && scaled + depth + this.halfWidth(toPixel, -1) < 0) return false;
    const beyond = lastPixel + 1;
    if (high === lastPixel && scaled - beyond * depth - this.halfWidth(toPixel, beyond) > 0) return false;
    this.first = low | 0;
    this.last = high | 0;
    return true;
  }

  /** Half the box's width across the plane through the eye and one row or column of pixels. */
  private halfWidth(toPixel: Float64Array, pixel: number): number {
    const { half, forward } = this;
    return (
      half[0] * Math.abs(toPixel[0] - pixel * forward[0]) +
      half[1] * Math.abs(toPixel[1] - pixel * forward[1]) +
      half[2] * Math.abs(toPixel[2] - pixel * forward[2])
    );
  }
}
