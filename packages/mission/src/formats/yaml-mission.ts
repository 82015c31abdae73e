import { readLayer, validate } from "@goshawk/config";
import { vec3Schema } from "@goshawk/geometry";
import { z } from "zod";
import { localPoint, MAX_WAYPOINTS, PLAIN, type Mission, type Point } from "../mission.ts";

const manner = { hold: z.number().min(0).optional(), speed: z.number().positive().optional() };
const coordinates = { latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) };

const waypointSchema = z.union(
  [
    vec3Schema.transform((position) => ({ position })),
    z.strictObject({ position: vec3Schema, ...manner }),
    z.strictObject({ ...coordinates, aboveHome: z.number(), ...manner }),
    z.strictObject({ ...coordinates, aboveSeaLevel: z.number(), ...manner }),
  ],
  {
    error:
      "expected [east, north, up]; or position, or latitude, longitude and one of aboveHome and aboveSeaLevel, with hold and speed if wanted",
  },
);

const missionSchema = z.strictObject({
  formatVersion: z.literal(1, { error: "this release reads only version 1" }).default(1),
  waypoints: z.array(waypointSchema).min(1).max(MAX_WAYPOINTS),
  passRadius: z.number().min(0).default(0),
});

export function parseYamlMission(path: string, text: string): Mission {
  const { waypoints, passRadius } = validate(missionSchema, [readLayer(path, text)]);
  return {
    waypoints: waypoints.map((given, index) => {
      const { hold = PLAIN.hold, speed = PLAIN.speed } = { hold: undefined, speed: undefined, ...given };
      return { name: `waypoint ${index + 1}`, hold, speed, passRadius, ...pointOf(given) };
    }),
    fence: [],
  };
}

function pointOf(given: z.output<typeof waypointSchema>): Point {
  if ("position" in given) return localPoint(given.position);
  const place = { latitude: given.latitude, longitude: given.longitude };
  return "aboveHome" in given
    ? { place, height: { metres: given.aboveHome, above: "home" } }
    : { place, height: { metres: given.aboveSeaLevel, above: "sea" } };
}
