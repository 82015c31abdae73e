import type { Vec3 } from "@goshawk/geometry";
import type { UprightBox } from "@goshawk/voxel-map";
import type { Outline } from "./outline.ts";
import type { Samples } from "./samples.ts";

/** Holds all the returns of a body, also those between its samples. A grounded one's ends `aboveGround`. */
export function boxAround(
  { extent, bottom, isGrounded }: Outline,
  { view, pitch }: Samples,
  halfWidth: number,
  aboveGround: number,
): UprightBox {
  const { cos, sin, near, far, left, right, depth } = extent;
  const { eye } = view;
  const slack = 0.03 + 1.2 * pitch * depth;
  const noise = view.deviationAt(depth);
  // Returns that graze its sides lie as far back as its centre.
  const [from, to] = [near - slack - noise, Math.max(far, near + halfWidth) + slack + noise];
  const [along, across] = [(from + to) / 2, (left + right) / 2];
  const high = eye[2] + extent.top + slack;
  const low = isGrounded ? aboveGround - bottom.offset : eye[2] + extent.bottom - slack;
  const centre: Vec3 = [
    eye[0] + cos * along - sin * across,
    eye[1] + sin * along + cos * across,
    (low + high) / 2,
  ];
  return {
    centre,
    yaw: Math.atan2(sin, cos),
    halfSize: [(to - from) / 2, (left - right) / 2 + slack, Math.max(high - low, 0) / 2],
  };
}
