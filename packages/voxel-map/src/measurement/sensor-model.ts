import { vec3Schema } from "@goshawk/geometry";
import { z } from "zod";

const amount = z.number().min(0);
const elevation = z
  .number()
  .min(-Math.PI / 2)
  .max(Math.PI / 2);

/** Angles are in radians, around the sensor's x axis. */
const viewSchema = z
  .strictObject({
    /** A lidar's blank is empty. A camera's is empty only as far as the returns at its foot. */
    kind: z.enum(["camera", "lidar"]),
    azimuth: z
      .number()
      .positive()
      .max(2 * Math.PI),
    elevation: z.tuple([elevation, elevation]).readonly(),
    /** The widest gap between a lidar's beams. */
    gap: amount.default(0.05),
  })
  .refine(({ elevation: [low, high] }) => low < high, { error: "the view's elevation must rise" });

const sensorModelSchema = z.strictObject({
  /** Depth up to which the sensor is trusted, m. */
  range: z.number().positive().default(10),
  /** Depth below which returns are dropped, m. */
  minRange: amount.default(0),
  /** Standard deviation of depth ÷ depth², 1/m. */
  noise: amount.default(0),
  /** Standard deviation at any depth, m. */
  rangeNoise: amount.default(0),
  /** The ball that holds the vehicle, in the sensor's frame. Returns from inside it are dropped. */
  body: z.strictObject({ centre: vec3Schema, radius: amount }).default({ centre: [0, 0, 0], radius: 0 }),
  /** Without one, a blank frees nothing. A depth image brings its own angles. */
  view: viewSchema.optional(),
});

export type SensorOptions = z.input<typeof sensorModelSchema>;
export type SensorModel = z.output<typeof sensorModelSchema>;

export function sensorModelOf(options: SensorOptions): SensorModel {
  const parsed = sensorModelSchema.safeParse(options);
  if (!parsed.success) throw new RangeError(z.prettifyError(parsed.error));
  return parsed.data;
}

/** A return may be this many standard deviations from its surface. */
export const NOISE_MARGIN = 3;

/** An exact sensor makes no false returns, so each one counts in full. */
export function isExact({ noise, rangeNoise }: SensorModel): boolean {
  return noise === 0 && rangeNoise === 0;
}

export function deviationAt(depth: number, { noise, rangeNoise }: SensorModel): number {
  return rangeNoise + noise * depth * depth;
}

/** How far a ray that was measured to `depth` is surely clear. */
export function clearUpTo(depth: number, sensor: SensorModel): number {
  return depth - NOISE_MARGIN * deviationAt(depth, sensor);
}
