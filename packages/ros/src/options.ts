import { vec3Schema } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { IDENTITY } from "./frame-tree.ts";
import { BODY_FRAME } from "./poses.ts";
import { absolute, frameName } from "./wire.ts";

export const topicSchema = z.string().regex(/^\S+$/, "expected a topic name, without spaces");

export const urlSchema = z
  .url({
    protocol: /^(wss?|http)$/,
    error: "expected ws://HOST:PORT for foxglove_bridge, or http://HOST:PORT for a ROS 1 master",
  })
  .default("ws://127.0.0.1:8765")
  .transform((url): URL => Object.assign(new URL(url), { hash: "" }));

export const decodingShape = {
  infoTopic: topicSchema
    .optional()
    .describe("CameraInfo of the depth images; by default camera_info beside their topic"),
  nan: z
    .enum(["invalid", "free"])
    .default("invalid")
    .describe("What NaN means in a 32FC1 image: blank, or nothing within range (only Gazebo Classic)"),
  cloudAxes: z
    .enum(["auto", "optical", "body"])
    .default("auto")
    .describe(
      'Axes of a cloud: optical (z forward), body (x forward), or optical if frame_id says "optical"',
    ),
};

export type Decoding = z.output<z.ZodObject<typeof decodingShape>>;

export const poseSchema = z.object({
  position: vec3Schema,
  orientation: z.tuple([z.number(), z.number(), z.number(), z.number()]).readonly(),
});

export const placingShape = {
  /** The vehicle's frame in tf. */
  bodyFrame: z.string().min(1).default(BODY_FRAME).transform(frameName),
  /** Lidar odometry: a cloud in its world frame is taken back to the sensor's. */
  odometryTopic: topicSchema.default("/Odometry").transform(absolute),
  /** The sensor on the body, used where tf does not say. */
  mount: poseSchema.default(IDENTITY),
};

export const sourceOptionsSchema = z.strictObject({
  url: urlSchema,
  topic: topicSchema.default("/camera/depth/image_rect_raw").describe("Depth images, or PointCloud2"),
  goalTopic: topicSchema
    .optional()
    .describe("PoseStamped goals, such as RViz's /move_base_simple/goal or /goal_pose"),
  ...decodingShape,
  ...placingShape,
});

export type SourceOptions = z.input<typeof sourceOptionsSchema>;

export function parseOptions<T>(schema: z.ZodType<T>, options: unknown): T {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new InputError(`${["ROS option", ...issue.path].join(" ")}: ${issue.message}`);
}

export function infoTopicBeside(topic: string): string {
  return topic.replace(/\/compressedDepth$/, "").replace(/[^/]*$/, "camera_info");
}
