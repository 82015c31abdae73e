import { vec3Schema, type Vec3 } from "@goshawk/geometry";
import { trackerSchema, type TrackerOptions } from "@goshawk/tracker";
import { z } from "zod";

export const MOST_FENCE_CORNERS = 400;

const positive = z.number().positive();
const positiveTriple = z.tuple([positive, positive, positive]).readonly();

function perAxis(fallback: number, meaning: string): z.ZodPrefault<z.ZodType<Vec3, number | Vec3>> {
  return z
    .union([positive, positiveTriple], {
      error: "expected a positive number, or three of them for x, y and z",
    })
    .transform((limit): Vec3 => (typeof limit === "number" ? [limit, limit, limit] : limit))
    .prefault(fallback)
    .describe(`${meaning}: one number, or [x, y, z]`);
}

const vehicleSchema = z.strictObject({
  radius: positive.default(0.3).describe("Radius of the ball that holds the vehicle, m"),
  margin: z.number().min(0).default(0.1).describe("Tracking error that the planner allows for, m"),
  moverMargin: z
    .number()
    .min(0)
    .max(5)
    .default(0.3)
    .describe("Kept from what moves, on top of vehicle.margin, m"),
  marginGrowth: z
    .strictObject({
      speed: z.number().min(0).max(1).default(0).describe("Margin for each m/s of planned speed, s"),
      acceleration: z
        .number()
        .min(0)
        .max(1)
        .default(0)
        .describe("Margin for each m/s² of planned acceleration, s²"),
      vertical: z
        .number()
        .min(0)
        .max(1)
        .default(1)
        .describe("Share of that growth which holds upward and downward"),
    })
    .prefault({})
    .describe(
      "What is added to vehicle.margin at each point of a trajectory, so that the vehicle slows for gaps",
    ),
  limits: z
    .strictObject({
      velocity: perAxis(5, "m/s"),
      acceleration: perAxis(5, "m/s²"),
      jerk: perAxis(8, "m/s³"),
    })
    .prefault({})
    .describe("Limits on each world axis"),
  descentAcceleration: positive
    .max(9)
    .default(5)
    .describe("Cap on downward acceleration, which keeps thrust positive, m/s²"),
  yawRate: positive.default(3).describe("Fastest turn about the vertical, rad/s"),
});

const elevation = z.number().min(-90).max(90);

const lidarSchema = z.strictObject({
  elevation: z
    .tuple([elevation, elevation])
    .readonly()
    .default([-15, 15])
    .describe("[lowest, highest] beam above the sensor's own horizon, degrees"),
  azimuth: z.number().min(20).max(360).default(360).describe("Width of the view around its x axis, degrees"),
  gap: z.number().min(0.1).max(15).default(3).describe("Widest gap between the beams of one sweep, degrees"),
});

const cameraSchema = z.strictObject({
  width: z.int().min(16).max(4096).default(320).describe("Pixels"),
  height: z.int().min(16).max(4096).default(240).describe("Pixels"),
  horizontalFov: z.number().min(20).max(160).default(90).describe("Degrees"),
  rate: positive.max(240).default(30).describe("Frames per second"),
  range: positive.max(100).default(10).describe("Depth up to which the camera is trusted, m"),
  minRange: z.number().min(0).default(0).describe("Depth below which returns are dropped, m"),
  noise: z.number().min(0).max(0.1).default(0).describe("Standard deviation of depth ÷ depth², 1/m"),
  rangeNoise: z
    .number()
    .min(0)
    .max(0.5)
    .default(0)
    .describe("Standard deviation at any range, as of a lidar, m"),
  lidar: lidarSchema
    .optional()
    .describe("Makes the sensor a lidar with this view, in place of width, height and horizontalFov"),
  mount: z
    .strictObject({
      position: vec3Schema.default([0, 0, 0]).describe("Forward, left and up from the vehicle's centre, m"),
      rotation: vec3Schema
        .default([0, 0, 0])
        .describe("Roll, pitch and yaw in degrees; positive pitch looks down"),
    })
    .prefault({})
    .describe("Where the camera is on the body"),
});

const polygon = z
  .array(z.tuple([z.number(), z.number()]).readonly())
  .min(3)
  .max(MOST_FENCE_CORNERS)
  .readonly();

const plannerSchema = z.strictObject({
  profile: z
    .enum(["paper", "agile"])
    .default("agile")
    .describe("paper follows the publication; agile is faster"),
  altitude: z
    .tuple([z.number(), z.number()])
    .readonly()
    .optional()
    .describe("[min, max] height of the vehicle's centre, m; by default 0.5 below to 1 above start and goal"),
  geofence: polygon
    .optional()
    .describe(
      "[east, north] corners of the area that the vehicle's centre stays inside, by vehicle.margin, m",
    ),
  noFlyZones: z
    .array(polygon)
    .readonly()
    .optional()
    .describe("Polygons like planner.geofence that it stays out of"),
  voxel: z.number().min(0.02).max(1).default(0.1).describe("Edge of a map cell, m"),
  mapSize: positiveTriple.default([20, 20, 4]).describe("Extent of the sliding map, m"),
  memorySize: z
    .number()
    .min(0)
    .default(96)
    .describe("agile: width of the area in which obstacles are remembered, m (at most 992 voxels)"),
  replanRate: positive.max(200).default(30).describe("Replans per second"),
  lookahead: positive
    .max(2)
    .default(0.05)
    .describe("How far ahead a new trajectory takes over; a slower replan is dropped, s"),
  searchBudget: z.int().min(100).default(60_000).describe("Most nodes that one path search may expand"),
  patience: positive.default(20).describe("Time without headway after which the flight is stalled, s"),
  multiFidelity: z.boolean().default(true).describe("Weigh a changed path against the previous one by cost"),
  checkUnfusedClouds: z
    .boolean()
    .default(true)
    .describe("Check trajectories against frames that are not in the map yet"),
  innerRadius: z
    .tuple([positive, positive])
    .readonly()
    .default([0.5, 4])
    .describe("paper: [min, max] radius of the inner sphere, m"),
  outerRadius: positive.default(6).describe("paper: radius of the outer sphere, m"),
  changeAngle: positive
    .max(180)
    .default(15)
    .describe("paper: turn of the path above which both paths are costed, degrees"),
});

/** The sections that every flight has. Rules between settings are in `findContradictions`. */
export const settingsSchema = z.strictObject({
  planner: plannerSchema.prefault({}).describe("Mapping and planning"),
  vehicle: vehicleSchema.prefault({}).describe("The vehicle's size and what it can follow"),
  camera: cameraSchema.prefault({}).describe("The depth camera"),
  tracker: trackerSchema.prefault({}).describe("Finding and following what moves"),
});

export type Settings = Omit<z.output<typeof settingsSchema>, "tracker"> & {
  readonly tracker?: TrackerOptions;
};

/** Settings whose altitude band is known. */
export type FlightSettings = Settings & {
  readonly planner: { readonly altitude: readonly [number, number] };
};

/** Fills in the default band around the start and the goals, unless the settings give one. */
export function withAltitudeBand<S extends Settings>(
  settings: S,
  points: readonly Vec3[],
): S & FlightSettings {
  const heights = points.map((point) => point[2]);
  const altitude =
    settings.planner.altitude ?? ([Math.min(...heights) - 0.5, Math.max(...heights) + 1] as const);
  return { ...settings, planner: { ...settings.planner, altitude } };
}
