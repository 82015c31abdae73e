import type { Vec3 } from "@goshawk/geometry";

/** A tracking margin that grows by `speed` · |v| + `acceleration` · |a|, and by the share `vertical` of that up and down. */
export interface MarginGrowth {
  /** Seconds. */
  readonly speed: number;
  /** Seconds squared. */
  readonly acceleration: number;
  readonly vertical: number;
}

export const NO_GROWTH: MarginGrowth = { speed: 0, acceleration: 0, vertical: 1 };

/** The share of the level growth that holds along a unit vector. */
export function shareToward({ vertical }: MarginGrowth, normal: Vec3): number {
  return Math.sqrt(Math.max(1 - (1 - vertical * vertical) * normal[2] * normal[2], 0));
}
