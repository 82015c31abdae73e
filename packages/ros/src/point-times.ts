import type { Cloud } from "./cloud.ts";
import { fieldReader, FLOAT32, UINT32 } from "./point-field.ts";

export interface PointTimes {
  /** When each point was taken, in seconds after the stamp. */
  readonly offsets?: Float32Array;
  /** Why the cloud's point times are not used. */
  readonly timeFault?: string;
}

const FIELD_NAMES = ["t", "time", "timestamp", "time_stamp", "offset_time"];
/** A sweep at 5 Hz that is stamped at either end, and the driver's delay, s. */
const FARTHEST = 0.3;

/** The times of the points that begin at the bytes `starts`. */
export function readPointTimes(cloud: Cloud, starts: Uint32Array): PointTimes {
  const field = cloud.fields.find(({ name }) => FIELD_NAMES.includes(name));
  if (field === undefined) return {};
  const unused = `the point times in field ${field.name} are not used`;
  const read = fieldReader(cloud, field);
  if (read === undefined)
    return { timeFault: `${unused}: it is no UINT32, FLOAT32 or FLOAT64 within the point` };
  const offsets = new Float32Array(starts.length);
  for (const [unit, origin] of meaningsOf(field.datatype, cloud.header.time)) {
    let count = 0;
    for (; count < starts.length; count++) {
      offsets[count] = read(starts[count]) * unit - origin;
      if (!(Math.abs(offsets[count]) <= FARTHEST)) break;
    }
    if (count === starts.length) return { offsets };
  }
  // Without figures, so that a stream's repeats are recognised.
  return { timeFault: `${unused}: they are not all within ${FARTHEST} s of the cloud's stamp` };
}

/** Names do not settle it: `timestamp` holds nanoseconds from a Livox, and seconds from a Hesai. */
function meaningsOf(datatype: number, stamp: number): [unit: number, origin: number][] {
  if (datatype === UINT32) return [[1e-9, 0]];
  if (datatype === FLOAT32) return [[1, 0]];
  return [
    [1, stamp],
    [1e-9, stamp],
    [1, 0],
  ];
}
