import type { Cloud } from "./cloud.ts";

/** Datatypes of sensor_msgs/PointField. */
export const UINT32 = 6;
export const FLOAT32 = 7;
export const FLOAT64 = 8;

/** Reads the field of the point that begins at a byte. Undefined for another datatype, or a field that ends outside the point. */
export function fieldReader(
  { data, is_bigendian, point_step }: Cloud,
  { offset, datatype }: Cloud["fields"][number],
): ((start: number) => number) | undefined {
  if (offset + (datatype === FLOAT64 ? 8 : 4) > point_step) return undefined;
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const littleEndian = !is_bigendian;
  if (datatype === UINT32) return (start) => view.getUint32(start + offset, littleEndian);
  if (datatype === FLOAT32) return (start) => view.getFloat32(start + offset, littleEndian);
  if (datatype === FLOAT64) return (start) => view.getFloat64(start + offset, littleEndian);
  return undefined;
}
