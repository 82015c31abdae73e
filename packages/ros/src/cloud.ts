import type { CloudFrame } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { isLivox, livoxAsCloud } from "./livox.ts";
import type { Decoding } from "./options.ts";
import { FLOAT32, FLOAT64, fieldReader } from "./point-field.ts";
import { readPointTimes, type PointTimes } from "./point-times.ts";
import { bytesSchema, CLOUD, deserialize, headerSchema, type RawMessage } from "./wire.ts";

export { FLOAT32 };

export interface CloudReading extends Omit<CloudFrame, "pose">, PointTimes {
  readonly frameId: string;
  /** Whether the points came in optical axes, and were turned. */
  readonly wasOptical?: boolean;
  /** The world frame of the lidar odometry that the points came in, and were taken back out of. */
  readonly registeredIn?: string;
}

const cloudSchema = z.object({
  header: headerSchema,
  width: z.number(),
  height: z.number(),
  fields: z.array(z.object({ name: z.string(), offset: z.number(), datatype: z.number() })),
  is_bigendian: z.boolean(),
  point_step: z.number(),
  row_step: z.number(),
  data: bytesSchema,
});

export type Cloud = z.output<typeof cloudSchema>;

export function isOptical(frameId: string, axes: Decoding["cloudAxes"]): boolean {
  return axes === "auto" ? /optical/i.test(frameId) : axes === "optical";
}

/** What FAST-LIO and its descendants call the frame in which the lidar started. */
export const LIDAR_WORLD = "camera_init";

/** Whether the name is one of those that ROS gives to a frame that is fixed in the world. */
export function isWorldFrame(frameId: string): boolean {
  return frameId === LIDAR_WORLD || /(^|\/)(world|map|odom|earth)$/.test(frameId);
}

export function decodeCloud(message: RawMessage, axes: Decoding["cloudAxes"]): CloudReading {
  const cloud = isLivox(message.topic.type)
    ? livoxAsCloud(message)
    : deserialize(message, CLOUD, cloudSchema);
  const wasOptical = isOptical(cloud.header.frameId, axes);
  const reading = { kind: "cloud", ...cloud.header, wasOptical } as const;
  if (cloud.width * cloud.height === 0) return { ...reading, points: new Float32Array(0) };
  const { points, starts } = readPoints(cloud, wasOptical);
  return { ...reading, points, ...readPointTimes(cloud, starts) };
}

/** The valid points, and the byte at which each begins. */
function readPoints(cloud: Cloud, optical: boolean): { points: Float32Array; starts: Uint32Array } {
  const [readX, readY, readZ] = ["x", "y", "z"].map((name) => coordinateReader(cloud, name));
  checkSize(cloud);
  const points = new Float32Array(3 * cloud.width * cloud.height);
  const starts = new Uint32Array(cloud.width * cloud.height);
  const isOriginReal = isWorldFrame(cloud.header.frameId);
  let length = 0;
  for (let row = 0; row < cloud.height; row++) {
    for (let column = 0; column < cloud.width; column++) {
      const start = row * cloud.row_step + column * cloud.point_step;
      const x = readX(start);
      const y = readY(start);
      const z = readZ(start);
      // Drivers mark a missing return with NaN, or with the sensor's own origin.
      if (!Number.isFinite(x + y + z) || (x === 0 && y === 0 && z === 0 && !isOriginReal)) continue;
      starts[length / 3] = start;
      points[length++] = optical ? z : x;
      points[length++] = optical ? -x : y;
      points[length++] = optical ? -y : z;
    }
  }
  return {
    points: length === points.length ? points : points.slice(0, length),
    starts: starts.subarray(0, length / 3),
  };
}

function checkSize({ width, height, point_step, row_step, data }: Cloud): void {
  // Some drivers leave row_step at zero in a cloud of one row, where it is not needed.
  if (height > 1 && row_step < width * point_step) {
    throw new InputError(
      `a row_step of ${row_step} bytes cannot hold ${width} points of ${point_step} bytes`,
    );
  }
  if (data.length < (height - 1) * row_step + width * point_step) {
    throw new InputError(`${width}x${height} points do not fit in the ${data.length} bytes of data`);
  }
}

function coordinateReader(cloud: Cloud, name: string): (start: number) => number {
  const field = cloud.fields.find((candidate) => candidate.name === name);
  if (field === undefined) {
    const names = cloud.fields.map((other) => other.name).join(", ");
    throw new InputError(`the cloud has no field ${name}, only: ${names}`);
  }
  if (field.datatype !== FLOAT32 && field.datatype !== FLOAT64) {
    throw new InputError(`field ${name} has datatype ${field.datatype}; expected FLOAT32 or FLOAT64`);
  }
  const read = fieldReader(cloud, field);
  if (read === undefined) {
    throw new InputError(
      `field ${name} at byte ${field.offset} ends outside a point of ${cloud.point_step} bytes`,
    );
  }
  return field.datatype === FLOAT32 ? read : (start) => Math.fround(read(start));
}
