/** A lidar's returns, each in the frame that the sensor had at that return's own time. */
export interface LidarSweep {
  /** Of the first beam, in seconds. */
  readonly time: number;
  readonly points: Float32Array;
  /** Each return's seconds after `time`. */
  readonly offsets: Float32Array;
}

export const LIVOX_FRAME_ID = "livox_frame";

const UINT8 = 2;
const FLOAT32 = 7;
const FLOAT64 = 8;
/** As livox_ros_driver2 packs them. `timestamp` is absolute and in nanoseconds. */
const FIELDS = [
  { name: "x", offset: 0, datatype: FLOAT32 },
  { name: "y", offset: 4, datatype: FLOAT32 },
  { name: "z", offset: 8, datatype: FLOAT32 },
  { name: "intensity", offset: 12, datatype: FLOAT32 },
  { name: "tag", offset: 16, datatype: UINT8 },
  { name: "line", offset: 17, datatype: UINT8 },
  { name: "timestamp", offset: 18, datatype: FLOAT64 },
].map((field) => ({ ...field, count: 1 }));
const TIMESTAMP_AT = 18;
const POINT_BYTES = 26;

/** A PointCloud2 but for its header. Intensity, tag and line are zero. */
export function livoxCloud({ time, points, offsets }: LidarSweep): object {
  const data = new Uint8Array(POINT_BYTES * offsets.length);
  const view = new DataView(data.buffer);
  for (let n = 0, at = 0; n < offsets.length; n++, at += POINT_BYTES) {
    for (let axis = 0; axis < 3; axis++) view.setFloat32(at + 4 * axis, points[3 * n + axis], true);
    view.setFloat64(at + TIMESTAMP_AT, 1e9 * (time + offsets[n]), true);
  }
  return {
    width: offsets.length,
    height: 1,
    fields: FIELDS,
    is_bigendian: false,
    point_step: POINT_BYTES,
    row_step: data.length,
    data,
    is_dense: true,
  };
}
