// Foxglove's own schemas in JSON, as in Goshawk's flight logs, reshaped into the ROS messages that say the same.
type Fields = Record<string, unknown>;

interface Equivalent {
  readonly schema: string;
  readonly type: string;
  reshape(fields: Fields): Fields;
}

const EQUIVALENTS: readonly Equivalent[] = [
  {
    schema: "foxglove.RawImage",
    type: "sensor_msgs/Image",
    reshape: (image) => ({
      ...image,
      header: { stamp: image.timestamp, frame_id: image.frame_id },
      is_bigendian: 0,
      data: Buffer.from(String(image.data), "base64"),
    }),
  },
  {
    schema: "foxglove.CameraCalibration",
    type: "sensor_msgs/CameraInfo",
    reshape: (calibration) => ({
      ...calibration,
      binning_x: 0,
      binning_y: 0,
      roi: { x_offset: 0, y_offset: 0, width: 0, height: 0 },
    }),
  },
  {
    schema: "foxglove.FrameTransform",
    type: "tf2_msgs/TFMessage",
    reshape: ({ timestamp, parent_frame_id, child_frame_id, ...transform }) => ({
      transforms: [{ header: { stamp: timestamp, frame_id: parent_frame_id }, child_frame_id, transform }],
    }),
  },
];

export function rosTypeOf(schema: string): string {
  return EQUIVALENTS.find((equivalent) => equivalent.schema === schema)?.type ?? schema;
}

export function readJson(bytes: Uint8Array, type: string): unknown {
  const fields = JSON.parse(new TextDecoder().decode(bytes)) as Fields;
  return EQUIVALENTS.find((equivalent) => equivalent.type === type)?.reshape(fields);
}
