// Serialises messages by hand, from the ROS and CDR specifications, so that the tests share no code with the decoders.
export type Encoding = "ros1" | "cdr" | "cdr-big-endian";
export const ENCODINGS: Encoding[] = ["ros1", "cdr", "cdr-big-endian"];

class Writer {
  private readonly parts: Buffer[] = [];
  private length = 0;

  constructor(readonly encoding: Encoding) {}

  private number(size: number, write: (view: DataView, little: boolean) => void) {
    if (this.encoding !== "ros1") this.raw(Buffer.alloc((size - (this.length % size)) % size));
    const bytes = Buffer.alloc(size);
    write(new DataView(bytes.buffer, bytes.byteOffset), this.encoding !== "cdr-big-endian");
    return this.raw(bytes);
  }

  raw(bytes: Uint8Array) {
    this.parts.push(Buffer.from(bytes));
    this.length += bytes.length;
    return this;
  }

  u8(value: number | boolean) {
    return this.raw(Buffer.of(Number(value)));
  }

  u32(...values: number[]) {
    for (const value of values) this.number(4, (view, little) => view.setUint32(0, value, little));
    return this;
  }

  f32(...values: readonly number[]) {
    for (const value of values) this.number(4, (view, little) => view.setFloat32(0, value, little));
    return this;
  }

  u64(value: bigint) {
    return this.number(8, (view, little) => view.setBigUint64(0, value, little));
  }

  f64(...values: readonly number[]) {
    for (const value of values) this.number(8, (view, little) => view.setFloat64(0, value, little));
    return this;
  }

  bytes(bytes: Uint8Array) {
    return this.u32(bytes.length).raw(bytes);
  }

  text(text: string) {
    return this.bytes(Buffer.from(this.encoding === "ros1" ? text : `${text}\0`));
  }

  header(time: number, frameId: string) {
    if (this.encoding === "ros1") this.u32(0);
    return this.u32(Math.floor(time), Math.round((time % 1) * 1e9)).text(frameId);
  }

  message(name: string, type: string) {
    const cdr = this.encoding !== "ros1";
    const preamble = cdr ? [Buffer.of(0, this.encoding === "cdr" ? 1 : 0, 0, 0)] : [];
    const bytes = Buffer.concat([...preamble, ...this.parts]);
    return { topic: { name, type }, encoding: cdr ? "cdr" : "ros1", bytes };
  }
}

export type Message = ReturnType<Writer["message"]>;
export const DEPTH = "/camera/depth/image_rect_raw";
export const INFO = "/camera/depth/camera_info";

export function image(
  encoding: Encoding,
  {
    time = 1,
    frameId = "camera_optical",
    width = 2,
    height = 2,
    format = "32FC1",
    bigEndian = false,
    step = 8,
    data = new Uint8Array(Float32Array.of(1, 2, 3, 4).buffer) as Uint8Array,
  } = {},
) {
  const writer = new Writer(encoding).header(time, frameId).u32(height, width).text(format);
  return writer.u8(bigEndian).u32(step).bytes(data).message(DEPTH, "sensor_msgs/Image");
}

export function compressedImage(encoding: Encoding, format: string, data: Uint8Array, time = 1) {
  const writer = new Writer(encoding).header(time, "camera_optical").text(format).bytes(data);
  return writer.message(`${DEPTH}/compressedDepth`, "sensor_msgs/CompressedImage");
}

/** Livox's CustomMsg, of points given as x, y, z and nanoseconds after the stamp. */
export function customMsg(
  encoding: Encoding,
  points: readonly Numbers[],
  { time = 1, frameId = "livox_frame" } = {},
) {
  const writer = new Writer(encoding).header(time, frameId).u64(BigInt(Math.round(time * 1e9)));
  writer
    .u32(points.length)
    .raw(Buffer.of(192, 0, 0, 0))
    .u32(points.length);
  for (const [x, y, z, offset] of points) writer.u32(offset).f32(x, y, z).u8(200).u8(16).u8(3);
  return writer.message("/livox/lidar", "livox_ros_driver2/CustomMsg");
}

export function cameraInfo(
  encoding: Encoding,
  {
    width = 2,
    height = 2,
    k = [2, 2, 0.5, 0.5],
    p = [0, 0, 0, 0],
    binning = [0, 0],
    roi = [0, 0, 0, 0],
  } = {},
) {
  return new Writer(encoding)
    .header(1, "camera_optical")
    .u32(height, width)
    .text("plumb_bob")
    .u32(5)
    .f64(0, 0, 0, 0, 0)
    .f64(k[0], 0, k[2], 0, k[1], k[3], 0, 0, 1)
    .f64(1, 0, 0, 0, 1, 0, 0, 0, 1)
    .f64(p[0], 0, p[2], 0, 0, p[1], p[3], 0, 0, 0, 1, 0)
    .u32(...binning, roi[0], roi[1], roi[3], roi[2])
    .u8(false)
    .message(INFO, "sensor_msgs/CameraInfo");
}

export function cloud(
  encoding: Encoding,
  {
    time = 1,
    frameId = "lidar",
    width = 1,
    height = 1,
    fields = ["x", "y", "z"].map((name, index) => ({ name, offset: 4 * index, datatype: 7 })),
    bigEndian = false,
    pointStep = 12,
    rowStep = 12,
    data = new Uint8Array(Float32Array.of(1, 2, 3).buffer) as Uint8Array,
  } = {},
) {
  const writer = new Writer(encoding).header(time, frameId).u32(height, width, fields.length);
  for (const { name, offset, datatype } of fields) writer.text(name).u32(offset).u8(datatype).u32(1);
  writer.u8(bigEndian).u32(pointStep, rowStep).bytes(data).u8(false);
  return writer.message("/points", "sensor_msgs/PointCloud2");
}

type Numbers = readonly number[];

export function poseStamped(encoding: Encoding, topic: string, time: number, pose: Numbers) {
  const writer = new Writer(encoding).header(time, "map");
  return writer.f64(...pose).message(topic, "geometry_msgs/PoseStamped");
}

export function clock(encoding: Encoding, sec: number, nsec: number) {
  return new Writer(encoding).u32(sec, nsec).message("/clock", "rosgraph_msgs/Clock");
}

export const FAST_LIO = { topic: "/Odometry", world: "camera_init", child: "body" };

export function odometry(
  encoding: Encoding,
  time: number,
  pose: Numbers,
  { topic = "/odom", world = "odom", child = "base_link" } = {},
) {
  const writer = new Writer(encoding).header(time, world).text(child);
  return writer.f64(...pose, ...Array(36 + 6 + 36).fill(0)).message(topic, "nav_msgs/Odometry");
}

export function transform(encoding: Encoding, time: number, parent: string, child: string, pose: Numbers) {
  const writer = new Writer(encoding).u32(1).header(time, parent).text(child);
  return writer.f64(...pose).message(time === 0 ? "/tf_static" : "/tf", "tf2_msgs/TFMessage");
}

export async function until(holds: () => unknown, seconds = 30) {
  const deadline = Date.now() + 1000 * seconds;
  while (!holds()) {
    if (Date.now() > deadline) throw new Error(`Still waiting for ${holds}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** How each driver stores the time of a point that was taken `offset` seconds after `stamp`. */
export const DRIVERS = {
  livox: { name: "timestamp", datatype: 8, store: (stamp: number, offset: number) => (stamp + offset) * 1e9 },
  ouster: { name: "t", datatype: 6, store: (_: number, offset: number) => Math.round(offset * 1e9) },
  velodyne: { name: "time", datatype: 7, store: (_: number, offset: number) => offset },
  hesai: { name: "timestamp", datatype: 8, store: (stamp: number, offset: number) => stamp + offset },
  nebula: { name: "time_stamp", datatype: 6, store: (_: number, offset: number) => Math.round(offset * 1e9) },
  oldNebula: { name: "time_stamp", datatype: 8, store: (stamp: number, offset: number) => stamp + offset },
};

/** A cloud of points given as x, y, z and the stored time, which is not aligned. */
export function sweep(
  encoding: Encoding,
  { name, datatype }: { name: string; datatype: number },
  points: readonly Numbers[],
  { time = 1, frameId = "lidar", bigEndian = false } = {},
) {
  const data = Buffer.alloc(21 * points.length);
  const order = bigEndian ? "BE" : "LE";
  points.forEach((point, index) => {
    for (const axis of [0, 1, 2]) data[`writeFloat${order}`](point[axis], 21 * index + 4 * axis);
    data[`write${{ 6: "UInt32", 8: "Double" }[datatype] ?? "Float"}${order}`](point[3], 21 * index + 13);
  });
  const fields = ["x", "y", "z"].map((axis, index) => ({ name: axis, offset: 4 * index, datatype: 7 }));
  fields.push({ name, offset: 13, datatype });
  return cloud(encoding, { time, frameId, bigEndian, width: points.length, fields, pointStep: 21, data });
}
