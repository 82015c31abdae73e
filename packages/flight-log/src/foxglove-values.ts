import type { Pose, Vec3 } from "@goshawk/geometry";

export interface Timestamp {
  readonly sec: number;
  readonly nsec: number;
}

export const UPRIGHT: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

export function timestampOf(nanoseconds: bigint): Timestamp {
  return { sec: Number(nanoseconds / 1_000_000_000n), nsec: Number(nanoseconds % 1_000_000_000n) };
}

/** To a tenth of a millimetre: these values are only drawn, and short numbers are quicker to print. */
export function xyz(point: Vec3): object {
  return { x: rounded(point[0], 1e4), y: rounded(point[1], 1e4), z: rounded(point[2], 1e4) };
}

export function poseOf({ position, orientation: [x, y, z, w] }: Pose): {
  position: object;
  orientation: object;
} {
  const orientation = { x: rounded(x, 1e7), y: rounded(y, 1e7), z: rounded(z, 1e7), w: rounded(w, 1e7) };
  return { position: xyz(position), orientation };
}

function rounded(value: number, steps: number): number {
  return Math.round(value * steps) / steps;
}
