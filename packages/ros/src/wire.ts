import { stringify } from "@foxglove/rosmsg";
import { ros1, ros2humble } from "@foxglove/rosmsg-msgs-common";
import { MessageReader as Ros1Reader, MessageWriter as Ros1Writer } from "@foxglove/rosmsg-serialization";
import { MessageReader as CdrReader, MessageWriter as CdrWriter } from "@foxglove/rosmsg2-serialization";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { readJson, rosTypeOf } from "./foxglove-json.ts";

export const IMAGE = "sensor_msgs/Image";
export const COMPRESSED_IMAGE = "sensor_msgs/CompressedImage";
export const CAMERA_INFO = "sensor_msgs/CameraInfo";
export const CLOUD = "sensor_msgs/PointCloud2";
export const POSE = "geometry_msgs/PoseStamped";
export const ODOMETRY = "nav_msgs/Odometry";
export const TRANSFORMS = "tf2_msgs/TFMessage";

export interface Topic {
  readonly name: string;
  /** In the ROS 1 spelling, such as `sensor_msgs/Image`, whichever ROS it came from. */
  readonly type: string;
}

/** A message that is still serialised. */
export interface RawMessage {
  readonly topic: Topic;
  readonly encoding: string;
  readonly bytes: Uint8Array;
  /** When a bridge took it in, on that bridge's clock. */
  readonly receivedAt?: number;
}

export type Encoding = "ros1" | "cdr";
type Definition = Parameters<typeof stringify>[0][number];

export function topicOf(name: string, type: string): Topic {
  return {
    name: absolute(name),
    type: rosTypeOf(type).replace("/msg/", "/").replace("tf/tfMessage", TRANSFORMS),
  };
}

export function absolute(topic: string): string {
  return topic.startsWith("/") ? topic : `/${topic}`;
}

/** The type's definition, followed by those that it uses. */
function definitionsOf(type: string, encoding: Encoding): Definition[] {
  const known: Readonly<Record<string, Definition>> = encoding === "ros1" ? ros1 : ros2humble;
  const needed = new Set([type]);
  for (const name of needed) {
    for (const field of known[name].definitions) if (field.isComplex) needed.add(field.type);
  }
  return [...needed].map((name) => known[name]);
}

export function definitionText(type: string, encoding: Encoding): string {
  return stringify(definitionsOf(type, encoding));
}

/** A topic as the bridge's protocol advertises it. */
export function channelOf(id: number, { name, type }: Topic, encoding: Encoding): object {
  return {
    id,
    topic: name,
    encoding,
    schemaName: encoding === "cdr" ? type.replace("/", "/msg/") : type,
    schema: definitionText(type, encoding),
    schemaEncoding: encoding === "cdr" ? "ros2msg" : "ros1msg",
  };
}

export function stampOf(time: number): object {
  const sec = Math.floor(time);
  return { sec, nsec: Math.floor((time - sec) * 1e9) };
}

export function headerOf(time: number, frameId: string): object {
  return { seq: 0, stamp: stampOf(time), frame_id: frameId };
}

export function serializer(type: string, encoding: Encoding): (message: object) => Uint8Array {
  const writer = new (encoding === "ros1" ? Ros1Writer : CdrWriter)(definitionsOf(type, encoding));
  return (message) => writer.writeMessage(message);
}

const readers = new Map<string, Ros1Reader | CdrReader>();

function readerFor(type: string, encoding: Encoding): Ros1Reader | CdrReader {
  const key = `${encoding} ${type}`;
  let reader = readers.get(key);
  if (reader === undefined) {
    const definitions = definitionsOf(type, encoding);
    reader =
      encoding === "ros1"
        ? new Ros1Reader(definitions)
        : new CdrReader(definitions, { timeType: "sec,nsec" });
    readers.set(key, reader);
  }
  return reader;
}

/** Reads by the standard definition, never by the sender's: the ROS 1 reader compiles definitions into code. */
export function deserialize<T>(message: RawMessage, type: string, schema: z.ZodType<T>): T {
  const { topic, encoding, bytes } = message;
  if (topic.type !== type) throw new InputError(`its type is ${topic.type}, not ${type}`);
  if (encoding !== "ros1" && encoding !== "cdr" && encoding !== "json") {
    throw new InputError(`its encoding is "${encoding}"; only ros1, cdr and json can be read`);
  }
  let fields: unknown;
  try {
    // On a copy, an array that claims too many elements cannot reach into the neighbouring message.
    fields =
      encoding === "json"
        ? readJson(bytes, type)
        : readerFor(type, encoding).readMessage(new Uint8Array(bytes));
  } catch {
    throw new InputError(`the message is cut short or is no ${type}`);
  }
  const result = schema.safeParse(fields);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new InputError(`${issue.path.join(".")}: ${issue.message}`);
}

export const headerSchema = z
  .object({ stamp: z.object({ sec: z.number(), nsec: z.number() }), frame_id: z.string() })
  .transform(({ stamp, frame_id }) => ({ time: stamp.sec + stamp.nsec / 1e9, frameId: frameName(frame_id) }));

export const bytesSchema = z.custom<Uint8Array>(ArrayBuffer.isView);

/** The first tf allowed a leading slash, which tf2 ignores. */
export function frameName(frameId: string): string {
  return frameId.replace(/^\//, "");
}

export function causeOf(error: unknown): string {
  const { message, code } = Object(error) as { message?: string; code?: string };
  return message || code || String(error);
}
