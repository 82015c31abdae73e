/** A frame as a grid of directions, whatever the sensor. Columns run to the sensor's right, and rows down. */
export interface RangeImage {
  readonly width: number;
  readonly height: number;
  /** Whether the last column borders on the first. */
  readonly isAllRound: boolean;
  readonly pixelAngle: number;
  /** Something narrower than this angle can hide between the measurements. */
  readonly resolution: number;
  /** The depth of each pixel's nearest trusted return; not positive, or not finite, where there is none. */
  readonly returns: Float32Array;
  /** The depth to which each pixel saw nothing; not positive where it vouches for none. */
  readonly clear: Float32Array;
  /** The depth of the point that was projected last. */
  readonly depth: Float64Array;
  /** The pixel in which a point of the sensor's frame appears, or -1. */
  project(x: number, y: number, z: number): number;
  /** Writes a pixel's ray in the sensor's frame, per metre of depth. */
  directionOf(u: number, v: number, ray: Float64Array): void;
}

/** The rows and columns of an image that a sensor covers: from the first up to but not including the end. */
export interface Region {
  readonly firstU: number;
  readonly endU: number;
  readonly firstV: number;
  readonly endV: number;
}

/** The space that a sensor covers, cut into rows of cells. */
export interface RowCutter {
  /** After `cutRow`: the cells from `from` up to but not including `to` have their centres inside. */
  readonly from: number;
  readonly to: number;
  /** Narrows the cells `from` to `to` of a row. Returns whether any is left. */
  cutRow(from: number, to: number, y: number, z: number): boolean;
}
