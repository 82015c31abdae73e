import type { DepthFrame, Intrinsics } from "@goshawk/geometry";
import { z } from "zod";
import { FLOAT32 } from "../cloud.ts";
import { infoTopicBeside, topicSchema } from "../options.ts";
import { absolute, CAMERA_INFO, CLOUD, headerOf, IMAGE, stampOf, type Topic } from "../wire.ts";
import { LIVOX_FRAME_ID, livoxCloud, type LidarSweep } from "./livox.ts";

export type DepthImage = Pick<DepthFrame, "time" | "intrinsics" | "depth">;

/** Plays a depth camera's or a lidar's driver. */
export interface CameraPublisher {
  /** What a source should connect to. */
  readonly url: string;
  /** The format `livox` takes sweeps, and the others take images. */
  publish(image: DepthImage | LidarSweep): void;
  /** Tells the simulated time on /clock, if the option `clock` is set. */
  publishClock(time: number): void;
  close(): Promise<void>;
}

export const cameraShape = {
  topic: topicSchema.default("/camera/depth/image_rect_raw").transform(absolute),
  format: z.enum(["32FC1", "16UC1", "cloud", "livox"]).default("32FC1"),
  clock: z.boolean().default(false),
};

export interface Stream {
  readonly topic: Topic;
  /** The message, with the field names of both ROS 1 and ROS 2. */
  build(measured: DepthImage | LidarSweep): object;
}

export const CLOCK: Topic = { name: "/clock", type: "rosgraph_msgs/Clock" };

const FRAME_ID = "camera_depth_optical_frame";
const MOST_MILLIMETRES = 65_535;

export function streamsOf({
  topic,
  format,
}: Omit<z.output<z.ZodObject<typeof cameraShape>>, "clock">): Stream[] {
  const ofImages =
    (build: (image: DepthImage) => object): Stream["build"] =>
    (measured) => {
      if ("depth" in measured) return build(measured);
      throw new TypeError(`the format ${format} takes depth images`);
    };
  if (format === "livox") return [{ topic: { name: topic, type: CLOUD }, build: sweepMessage }];
  if (format === "cloud") return [{ topic: { name: topic, type: CLOUD }, build: ofImages(cloudMessage) }];
  return [
    { topic: { name: infoTopicBeside(topic), type: CAMERA_INFO }, build: ofImages(infoMessage) },
    { topic: { name: topic, type: IMAGE }, build: ofImages((image) => imageMessage(image, format)) },
  ];
}

export function clockMessage(time: number): object {
  return { clock: stampOf(time) };
}

function sweepMessage(measured: DepthImage | LidarSweep): object {
  if ("depth" in measured) throw new TypeError("the format livox takes lidar sweeps");
  return { header: headerOf(measured.time, LIVOX_FRAME_ID), ...livoxCloud(measured) };
}

function bytesOf(values: ArrayBufferView): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

function infoMessage({ time, intrinsics: { width, height, fx, fy, cx, cy } }: DepthImage): object {
  const d = [0, 0, 0, 0, 0];
  const k = [fx, 0, cx, 0, fy, cy, 0, 0, 1];
  const r = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const p = [fx, 0, cx, 0, 0, fy, cy, 0, 0, 0, 1, 0];
  return {
    header: headerOf(time, FRAME_ID),
    width,
    height,
    distortion_model: "plumb_bob",
    ...{ d, k, r, p, D: d, K: k, R: r, P: p },
    binning_x: 0,
    binning_y: 0,
    roi: { x_offset: 0, y_offset: 0, width: 0, height: 0, do_rectify: false },
  };
}

function imageMessage({ time, intrinsics: { width, height }, depth }: DepthImage, encoding: string): object {
  const pixels = encoding === "32FC1" ? depth : toMillimetres(depth);
  const step = width * pixels.BYTES_PER_ELEMENT;
  return {
    header: headerOf(time, FRAME_ID),
    width,
    height,
    encoding,
    is_bigendian: 0,
    step,
    data: bytesOf(pixels),
  };
}

/** A blank pixel is 0. The encoding has no infinity, so an ideal camera's "nothing there" becomes its greatest depth. */
function toMillimetres(depth: Float32Array): Uint16Array {
  const pixels = new Uint16Array(depth.length);
  for (let index = 0; index < depth.length; index++) {
    pixels[index] = depth[index] > 0 ? Math.min(Math.round(depth[index] * 1000), MOST_MILLIMETRES) : 0;
  }
  return pixels;
}

function cloudMessage({ time, intrinsics, depth }: DepthImage): object {
  const { width, height } = intrinsics;
  return {
    header: headerOf(time, FRAME_ID),
    width,
    height,
    fields: ["x", "y", "z"].map((name, index) => ({ name, offset: 4 * index, datatype: FLOAT32, count: 1 })),
    is_bigendian: false,
    point_step: 12,
    row_step: 12 * width,
    data: bytesOf(opticalPoints(intrinsics, depth)),
    is_dense: false,
  };
}

function opticalPoints({ width, fx, fy, cx, cy }: Intrinsics, depth: Float32Array): Float32Array {
  const points = new Float32Array(3 * depth.length);
  for (let index = 0; index < depth.length; index++) {
    const z = depth[index] > 0 && depth[index] < Infinity ? depth[index] : NaN;
    points[3 * index] = (((index % width) - cx) * z) / fx;
    points[3 * index + 1] = ((Math.floor(index / width) - cy) * z) / fy;
    points[3 * index + 2] = z;
  }
  return points;
}
