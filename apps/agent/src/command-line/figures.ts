import type { Vec3 } from "@goshawk/geometry";

export function describePoint(point: Vec3): string {
  return point.map(round).join(",");
}

export function round(value: number): number {
  return Number(value.toFixed(2));
}
