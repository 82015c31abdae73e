import { deskew, invertPose, type CloudFrame, type Pose } from "@goshawk/geometry";
import type { Reading } from "@goshawk/ros";

/** Where returns are the vehicle's own, as the map has it. */
export interface OwnSpace {
  /** The sensor on the body. */
  readonly mount: Pose;
  readonly radius: number;
  readonly minRange: number;
}

/** Dates a sweep by its last point, in place of its stamp: only then is its pose known, and from then it ages. */
export function datedByLastPoint(reading: Reading): Reading {
  if (reading.kind === "depth" || !reading.offsets?.length) return reading;
  const { offsets } = reading;
  let last = -Infinity;
  for (const offset of offsets) last = Math.max(last, offset);
  for (let n = 0; n < offsets.length; n++) offsets[n] -= last;
  return { ...reading, time: reading.time + last };
}

/**
 * Gives the vehicle's own returns the frame's time, so that they stay where they are. They travel with the sensor:
 * corrected for its motion, they would trail behind it as obstacles.
 */
export function pinOwnReturns(points: Float32Array, offsets: Float32Array, own: OwnSpace): void {
  const [cx, cy, cz] = invertPose(own.mount).position;
  for (let n = 0; n < offsets.length; n++) {
    const x = points[3 * n];
    const y = points[3 * n + 1];
    const z = points[3 * n + 2];
    const isInside = (x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2 < own.radius ** 2;
    if (isInside || x * x + y * y + z * z < own.minRange ** 2) offsets[n] = 0;
  }
}

/** The sweep as seen from the frame's pose, written to `into` if given; undefined if a pose within it is unknown. */
export function correctForMotion(
  frame: CloudFrame,
  offsets: Float32Array,
  poseAt: (time: number) => Pose | undefined,
  into?: Float32Array,
): CloudFrame | undefined {
  let isKnown = true;
  const knownPoseAt = (time: number): Pose => {
    const pose = poseAt(time);
    isKnown &&= pose !== undefined;
    return pose ?? frame.pose;
  };
  const corrected = deskew(frame, offsets, knownPoseAt, into);
  return isKnown ? corrected : undefined;
}
