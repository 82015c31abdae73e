import { readLayer, validate } from "@goshawk/config";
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
