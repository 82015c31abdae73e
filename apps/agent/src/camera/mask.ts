import type { Unposed } from "./frame-pool.ts";
import { cellOf } from "./range-image.ts";

/** What is stuck to the sensor. It is plain data, so that it can go to the camera's thread. */
export type Mask =
  | { readonly kind: "depth"; readonly size: number; readonly pixels: Int32Array }
  | {
      readonly kind: "cloud";
      /** For each cell of `cellOf`, the ranges between which a return is masked; zeros elsewhere. */
      readonly from: Float32Array;
      readonly to: Float32Array;
      readonly farthest: number;
    };

/** A point this near the sensor is inside the body, m. */
const TOUCHING = 1e-3;

/**
 * Marks the view as blocked, in place. A cloud's point is drawn in to the sensor, where the map drops it as the
 * airframe's: left out, its direction would count as empty.
 */
export function applyMask(mask: Mask, frame: Unposed): void {
  if (mask.kind === "depth" && frame.kind === "depth" && frame.depth.length === mask.size) {
    for (const pixel of mask.pixels) frame.depth[pixel] = -Infinity;
  } else if (mask.kind === "cloud" && frame.kind === "cloud") {
    const { points } = frame;
    for (let n = 0; n < points.length; n += 3) {
      const range = Math.sqrt(points[n] ** 2 + points[n + 1] ** 2 + points[n + 2] ** 2);
      if (range > mask.farthest) continue;
      const cell = cellOf(points[n], points[n + 1], points[n + 2]);
      if (range <= mask.from[cell] || range > mask.to[cell]) continue;
      for (let axis = 0; axis < 3; axis++) points[n + axis] *= TOUCHING / range;
    }
  }
}
