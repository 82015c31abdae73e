import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { round } from "./figures.ts";

export function isInsideFence({ agent }: Config, point: Vec3): boolean {
  const fence = agent.safety.geofence;
  return !fence || point.every((value, axis) => value >= fence.min[axis] && value <= fence.max[axis]);
}

/** Why the vehicle may not be at a point, as the end of a sentence. */
export function objectionTo(config: Config, point: Vec3): string | undefined {
  const band = config.planner.altitude;
  if (!point.every((value) => Math.abs(value) < 1e5)) return "is 100 km or more from the origin";
  if (!isInsideFence(config, point)) return "is outside agent.safety.geofence";
  if (band && (point[2] < band[0] || point[2] > band[1])) {
    return `is outside planner.altitude (${band.map(round).join(" to ")} m)`;
  }
  return undefined;
}
