import { readLayer, validate, type Config } from "@goshawk/config";
import { vec3Schema, type Vec3 } from "@goshawk/geometry";
import { z } from "zod";

const missionSchema = z.strictObject({
  formatVersion: z.literal(1, { error: "this release reads only version 1" }).default(1),
  waypoints: z.array(vec3Schema).min(1).max(10_000),
  passRadius: z.number().min(0).default(0),
});

export interface Mission {
  readonly waypoints: readonly Vec3[];
  /** Within this of any waypoint but the last, the next one takes over without a stop. */
  readonly passRadius: number;
}

export function readMission(path: string): Mission {
  const { waypoints, passRadius } = validate(missionSchema, [readLayer(path)]);
  return { waypoints, passRadius };
}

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

export function describePoint(point: Vec3): string {
  return point.map(round).join(",");
}

export function round(value: number): number {
  return Number(value.toFixed(2));
}
