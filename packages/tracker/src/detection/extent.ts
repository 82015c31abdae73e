import type { Samples } from "./samples.ts";

export interface BodyLimits {
  readonly maxWidth: number;
  readonly maxHeight: number;
}

/** The bounds of some samples as the sensor sees them: level and away from it, to its left, and up. */
export class Extent {
  /** The level direction of sight. */
  readonly cos: number;
  readonly sin: number;
  near: number = Infinity;
  far: number = -Infinity;
  right: number = Infinity;
  left: number = -Infinity;
  bottom: number = Infinity;
  top: number = -Infinity;
  /** The mean distance along the line of sight, and the mean depth. */
  readonly away: number;
  readonly depth: number;
  /** The outermost cells: left, right, top, bottom and nearest. */
  readonly ends: number[] = [0, 0, 0, 0, 0];

  /** It shares the axes of `like`, if that is given. */
  constructor({ x, y, z, depth }: Samples, cells: Int32Array, from: number, to: number, like?: Extent) {
    let sumX = 0;
    let sumY = 0;
    let sumDepth = 0;
    for (let n = from; n < to; n++) {
      sumX += x[cells[n]];
      sumY += y[cells[n]];
      sumDepth += depth[cells[n]];
    }
    const length = Math.sqrt(sumX * sumX + sumY * sumY);
    const cos = (this.cos = like?.cos ?? (length > 0 ? sumX / length : 1));
    const sin = (this.sin = like?.sin ?? (length > 0 ? sumY / length : 0));
    this.away = length / (to - from);
    this.depth = sumDepth / (to - from);
    for (let n = from; n < to; n++) {
      const cell = cells[n];
      const along = cos * x[cell] + sin * y[cell];
      const across = cos * y[cell] - sin * x[cell];
      if (along < this.near) {
        this.near = along;
        this.ends[4] = cell;
      }
      if (along > this.far) this.far = along;
      if (across > this.left) {
        this.left = across;
        this.ends[0] = cell;
      }
      if (across < this.right) {
        this.right = across;
        this.ends[1] = cell;
      }
      if (z[cell] > this.top) {
        this.top = z[cell];
        this.ends[2] = cell;
      }
      if (z[cell] < this.bottom) {
        this.bottom = z[cell];
        this.ends[3] = cell;
      }
    }
  }

  /** Whether one body within the limits could have made all of it. */
  fits({ maxWidth: width, maxHeight }: BodyLimits, { view }: Samples): boolean {
    return (
      this.top - this.bottom <= maxHeight &&
      this.left - this.right <= width &&
      this.far - this.near <= width + 4 * view.deviationAt(this.depth)
    );
  }
}
