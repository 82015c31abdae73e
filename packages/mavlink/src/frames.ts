import { wrapAngle, type Quaternion, type Vec3 } from "@goshawk/geometry";

// Each conversion is its own inverse.

/** Between east-north-up and north-east-down. */
export function swapVector([x, y, z]: Vec3): Vec3 {
  return [y, x, -z];
}

/** Between counter-clockwise from east and clockwise from north. */
export function swapYaw(yaw: number): number {
  return wrapAngle(Math.PI / 2 - yaw);
}

/** Between a forward-left-up body in ENU and a forward-right-down body in NED. */
export function swapAttitude([x, y, z, w]: Quaternion): Quaternion {
  return [(x + y) * Math.SQRT1_2, (x - y) * Math.SQRT1_2, (w - z) * Math.SQRT1_2, (w + z) * Math.SQRT1_2];
}
