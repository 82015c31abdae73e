import type { CloudFrame } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import type { Decoding } from "./options.ts";
import { bytesSchema, CLOUD, deserialize, headerSchema, type RawMessage } from "./wire.ts";

export type CloudReading = Omit<CloudFrame, "pose"> & { readonly frameId: string };

export const FLOAT32 = 7;
const FLOAT64 = 8;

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

type Cloud = z.output<typeof cloudSchema>;

export function isOptical(frameId: string, axes: Decoding["cloudAxes"]): boolean {
  return axes === "auto" ? /optical/i.test(frameId) : axes === "optical";
}

export function isWorldFrame(frameId: string): boolean {
  return /(^|\/)(world|map|odom|earth)$/.test(frameId);
}

export function decodeCloud(message: RawMessage, axes: Decoding["cloudAxes"]): CloudReading {
  const cloud = deserialize(message, CLOUD, cloudSchema);
  const empty = cloud.width * cloud.height === 0;
  const points = empty ? new Float32Array(0) : readPoints(cloud, isOptical(cloud.header.frameId, axes));
  return { kind: "cloud", ...cloud.header, points };
}

function readPoints(cloud: Cloud, optical: boolean): Float32Array {
  const [readX, readY, readZ] = ["x", "y", "z"].map((name) => coordinateReader(cloud, name));
  checkSize(cloud);
  const points = new Float32Array(3 * cloud.width * cloud.height);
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
      points[length++] = optical ? z : x;
      points[length++] = optical ? -x : y;
      points[length++] = optical ? -y : z;
    }
  }
  return length === points.length ? points : points.slice(0, length);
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
  const { offset, datatype } = field;
  if (datatype !== FLOAT32 && datatype !== FLOAT64) {
    throw new InputError(`field ${name} has datatype ${datatype}; expected FLOAT32 or FLOAT64`);
  }
  if (offset + (datatype === FLOAT32 ? 4 : 8) > cloud.point_step) {
    throw new InputError(`field ${name} at byte ${offset} ends outside a point of ${cloud.point_step} bytes`);
  }
  const view = new DataView(cloud.data.buffer, cloud.data.byteOffset, cloud.data.byteLength);
  const littleEndian = !cloud.is_bigendian;
  return datatype === FLOAT32
    ? (start) => view.getFloat32(start + offset, littleEndian)
    : (start) => Math.fround(view.getFloat64(start + offset, littleEndian));
}
