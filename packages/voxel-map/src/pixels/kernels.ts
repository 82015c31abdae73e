export interface DepthImage {
  readonly depth: Float32Array;
  readonly width: number;
  readonly height: number;
}

/** On one axis, pixel (u, v) at depth d lies at `eye` + d · (`ray` + v · `perRow` + u · `perColumn`). */
export interface AxisRays {
  readonly eye: number;
  readonly ray: number;
  readonly perColumn: number;
  readonly perRow: number;
}

/** A pixel from `near` on is smooth if its left and upper neighbours are within `constant` + `linear` · d + `quadratic` · d² of its depth d. */
export interface Smoothness {
  readonly near: number;
  readonly constant: number;
  readonly linear: number;
  readonly quadratic: number;
}

/** The flat loops over a depth image, in single precision. What one returns is valid until the next call of any. */
export interface PixelKernels {
  /**
   * x + 65536 · y and then z, rounded down, of each return within range that has all three from 0 to 8191.
   * A place that the left or the upper neighbour has too is left out.
   */
  placesOf(image: DepthImage, range: number, axes: readonly AxisRays[]): Int32Array;
  /** For each square tile, row by row, the first pixel with the least finite return, or −1. */
  nearestInTiles(image: DepthImage, tile: number): Int32Array;
  /** Writes each return to `returns`, and NaN for the rest. Lists the pixels that are −Infinity, or within range and not smooth. */
  sift(image: DepthImage, range: number, smoothness: Smoothness, returns: Float32Array): Int32Array;
}

const GREATEST_SINGLE = 3.4e38;

/** A single that is finite, and no more than a positive value. */
export function singleUpTo(value: number): number {
  const single = Math.fround(Math.min(value, GREATEST_SINGLE));
  return single <= value ? single : Math.fround(value * (1 - 2 ** -24));
}
