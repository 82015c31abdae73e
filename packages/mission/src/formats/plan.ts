import { InputError } from "@goshawk/input";
import { z } from "zod";
import type { Coordinates, Firmware } from "../geodesy.ts";
import type { Mission, MissionZone } from "../mission.ts";
import { missionFromItems, type Item, type Unreadable } from "./items.ts";

/** By MAV_AUTOPILOT. */
const FIRMWARES: Readonly<Record<number, Firmware>> = { 3: "ardupilot", 12: "px4" };
const MAX_CORNERS = 1000;
const MAX_ZONES = 200;

const pointSchema = z
  .tuple([z.number().min(-90).max(90), z.number().min(-180).max(180)], z.number().nullable())
  .transform(([latitude, longitude, altitude]) => ({ latitude, longitude, altitude: altitude ?? 0 }));
const cornersSchema = z.array(pointSchema).max(MAX_CORNERS);
/** JSON has no NaN. */
const parameterSchema = z
  .number()
  .nullable()
  .transform((value) => value ?? NaN);

/** Older releases wrote the last three parameters as `coordinate`. */
const simpleItemSchema = z
  .object({
    type: z.literal("SimpleItem"),
    command: z.int(),
    frame: z.int(),
    autoContinue: z.boolean().default(true),
    doJumpId: z.int().optional(),
    params: z.array(parameterSchema),
    coordinate: z.array(parameterSchema).default([]),
  })
  .refine(
    ({ params, coordinate }) => params.length === 7 || (params.length === 4 && coordinate.length === 3),
    {
      path: ["params"],
      error: "expected 7 numbers",
    },
  );

const complexItemSchema = z.object({
  type: z.literal("ComplexItem"),
  complexItemType: z.string(),
  TransectStyleComplexItem: z.object({ Items: z.array(simpleItemSchema).default([]) }).optional(),
});

const fenceSchema = z.object({
  version: z.literal([1, 2]).optional(),
  /** Version 1 had a single one. */
  polygon: cornersSchema
    .refine(({ length }) => length === 0 || length >= 3, "expected 3 corners or more")
    .default([]),
  polygons: z
    .array(z.object({ inclusion: z.boolean(), polygon: cornersSchema.min(3) }))
    .max(MAX_ZONES)
    .default([]),
  circles: z
    .array(
      z.object({
        inclusion: z.boolean(),
        homeCentered: z.boolean().default(false),
        circle: z.object({ center: pointSchema, radius: z.number().positive() }),
      }),
    )
    .max(MAX_ZONES)
    .default([]),
});

const planSchema = z.object({
  fileType: z.literal("Plan"),
  version: z.literal(1),
  geoFence: fenceSchema.prefault({}),
  mission: z.object({
    firmwareType: z.int().default(0),
    plannedHomePosition: pointSchema.optional().catch(undefined),
    items: z.array(z.discriminatedUnion("type", [simpleItemSchema, complexItemSchema])),
  }),
});

type Plan = z.output<typeof planSchema>;

/** QGroundControl's JSON. Its `hoverSpeed` is left out: that is never sent to a vehicle. */
export function parsePlan(path: string, text: string): Mission {
  const { data, error } = planSchema.safeParse(parseJson(path, text));
  if (error) {
    const [{ path: keys, message }] = error.issues;
    throw new InputError(`${path}: ${keys.join(".") || "the top level"}: ${message}`);
  }
  const { items, plannedHomePosition, firmwareType } = data.mission;
  return {
    ...missionFromItems(path, flatten(items), FIRMWARES[firmwareType]),
    fence: zonesOf(data.geoFence),
    plannedHome: plannedHomePosition,
  };
}

function parseJson(path: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: not a plan, which is JSON: ${(error as Error).message}`);
  }
}

/** A survey or a corridor scan carries the items that it stands for; other patterns do not. */
function flatten(entries: Plan["mission"]["items"]): (Item | Unreadable)[] {
  const items: (Item | Unreadable)[] = [];
  const next = (): number => (items.at(-1)?.number ?? 0) + 1;
  for (const entry of entries) {
    const parts = entry.type === "SimpleItem" ? [entry] : (entry.TransectStyleComplexItem?.Items ?? []);
    if (entry.type === "ComplexItem" && parts.length === 0)
      items.push({ number: next(), refusal: `the pattern "${entry.complexItemType}" is not supported` });
    for (const { doJumpId = next(), command, frame, autoContinue, params, coordinate } of parts) {
      const parameters = [...params, ...coordinate].slice(0, 7);
      items.push({ number: doJumpId, command, frame, autoContinue, parameters });
    }
  }
  return items;
}

function zonesOf({ polygon, polygons, circles }: Plan["geoFence"]): MissionZone[] {
  const level = ({ latitude, longitude }: Coordinates): Coordinates => ({ latitude, longitude });
  return [
    ...[...(polygon.length > 0 ? [{ inclusion: true, polygon }] : []), ...polygons].map((zone, index) => ({
      name: `the plan's polygon ${index + 1}`,
      isInclusion: zone.inclusion,
      corners: zone.polygon.map(level),
    })),
    ...circles.map(({ inclusion, homeCentered, circle }, index) => ({
      name: `the plan's circle ${index + 1}`,
      isInclusion: inclusion,
      centre: homeCentered ? ("home" as const) : level(circle.center),
      radius: circle.radius,
    })),
  ];
}
