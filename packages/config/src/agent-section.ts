import { vec3Schema } from "@goshawk/geometry";
import { trackingSchema } from "@goshawk/tracking";
import { z } from "zod";

const positive = z.number().positive();
const mavlinkId = z.int().min(1).max(255);
const topic = z.string().regex(/^\S+$/, "expected a topic name, without spaces");
const frame = z.string().regex(/^\S+$/, "expected a frame's name, without spaces");

const mavlinkSchema = z.strictObject({
  url: z
    .string()
    .default("udpin://127.0.0.1:14540")
    .describe("udpin://HOST:PORT, udpout://HOST:PORT, tcp://HOST:PORT or serial://DEVICE:BAUD"),
  systemId: mavlinkId.default(1).describe("The vehicle's system id; every other vehicle is ignored"),
  componentId: mavlinkId.default(1).describe("The autopilot's component id"),
  ownComponentId: mavlinkId.default(191).describe("The agent's component id"),
  stateRate: z.number().min(20).max(200).default(50).describe("Estimates to ask for each second"),
});

const publishSchema = z.strictObject({
  enabled: z
    .boolean()
    .default(true)
    .describe("Publish the pose, the plan, the map and a status during `run`"),
  namespace: z
    .string()
    .regex(/^\/?[a-zA-Z]\w*(\/[a-zA-Z]\w*)*$/, "expected a ROS name, such as /goshawk")
    .default("/goshawk")
    .describe("What the topics' names begin with"),
  frame: frame
    .default("map")
    .describe("The name that they give to the autopilot's local east-north-up frame"),
  voxelRate: positive.max(10).default(1).describe("Maps per second, of up to 1.2 MB each"),
});

const rosSchema = z.strictObject({
  url: z
    .url({
      protocol: /^(wss?|http)$/,
      error: "expected ws://HOST:PORT for foxglove_bridge, or http://HOST:PORT for a ROS 1 master",
    })
    .default("ws://127.0.0.1:8765")
    .describe("ws://HOST:PORT of foxglove_bridge, or http://HOST:PORT of a ROS 1 master"),
  topic: topic
    .default("/camera/depth/image_rect_raw")
    .describe("Depth images, compressedDepth, PointCloud2, or Livox's CustomMsg"),
  infoTopic: topic.optional().describe("CameraInfo of the images; by default camera_info beside their topic"),
  odometryTopic: topic
    .default("/Odometry")
    .describe("Lidar odometry; a cloud in its world frame is taken back to the sensor's"),
  mountFromTf: z
    .boolean()
    .default(true)
    .describe("Take the mounting from /tf_static while camera.mount is all zeros"),
  bodyFrame: frame.default("base_link").describe("The vehicle's frame in /tf_static"),
  goalTopic: topic
    .optional()
    .describe("PoseStamped goals, such as RViz's /move_base_simple/goal or /goal_pose"),
  goalFrames: z
    .array(z.string())
    .default(["map", "odom", "world"])
    .describe("Names of the autopilot's local east-north-up frame; a goal in another frame is refused"),
  nan: z
    .enum(["invalid", "free"])
    .default("invalid")
    .describe("NaN in 32FC1 images; free is only for a simulator that sends it for nothing within range"),
  cloudAxes: z
    .enum(["auto", "optical", "body"])
    .default("auto")
    .describe("Axes of a cloud: optical has z forward, body x forward; auto goes by frame_id"),
  stamps: z
    .enum(["system", "arrival"])
    .default("system")
    .describe(
      "Whether stamps are on this computer's clock (in a simulator, on /clock), or frames are dated as they arrive",
    ),
  latency: z.number().min(0).max(1).default(0).describe("Time by which a frame is older than that date, s"),
  publish: publishSchema.prefault({}).describe("What RViz and Foxglove are shown"),
});

const safetySchema = z.strictObject({
  depthTimeout: positive.max(5).default(0.5).describe("Age of the newest frame at which to stop, s"),
  stateTimeout: positive.max(5).default(0.3).describe("Age of the newest estimate at which to stop, s"),
  workerTimeout: positive.max(10).default(1).describe("Length of one fusion or replan at which to stop, s"),
  jumpDistance: positive.default(0.25).describe("Unexplained step in the estimate that counts as a jump, m"),
  resume: z.boolean().default(true).describe("Fly on when stale data or a late worker has recovered"),
  holdTime: z.number().min(0).default(5).describe("How long to wait for that before handing over, s"),
  geofence: z
    .strictObject({
      min: vec3Schema.describe("Lowest east, north and up, m"),
      max: vec3Schema.describe("Highest east, north and up, m"),
    })
    .optional()
    .describe("The box that the vehicle's centre must stay in"),
});

const preflightSchema = z.strictObject({
  wait: positive.default(10).describe("How long to wait for a heartbeat and for frames, s"),
  readyWait: positive.default(120).describe("How long `run` waits for a position, and again for arming, s"),
  weakAutopilot: z
    .enum(["lower", "refuse"])
    .default("lower")
    .describe("What to do if the autopilot's parameters cannot follow the horizontal limits"),
  maxCoast: positive
    .default(3)
    .describe("Most travel on one axis between the agent's death and the autopilot noticing, m"),
  trackingLag: z
    .number()
    .min(0)
    .default(0.03)
    .describe("vehicle.marginGrowth.speed is raised to this: the tracking error for each m/s, s"),
  groundHeight: z
    .number()
    .optional()
    .describe(
      "Height of the ground in view above the autopilot's origin, if it did not start on that ground, m",
    ),
  mountTolerance: positive
    .max(45)
    .default(15)
    .describe("Slant of a floor or wall that fills the view at which the mounting is refused, degrees"),
});

export const agentSchema = z.strictObject({
  mavlink: mavlinkSchema.prefault({}).describe("The link to the autopilot"),
  ros: rosSchema.prefault({}).describe("Where depth and goals come from, and where the flight is shown"),
  setpointRate: z.number().min(50).max(200).default(50).describe("Setpoints per second"),
  takeOffHeight: z
    .number()
    .min(0.5)
    .max(50)
    .default(1.5)
    .describe("Height of the climb with --arm, m; if not given, 2 on PX4 for a goal above 1.25"),
  atEnd: z
    .enum(["hand-over", "hold", "land"])
    .optional()
    .describe(
      "After the last goal, unless the mission says; by default hold if there is a goal topic, else hand-over",
    ),
  passOver: z
    .boolean()
    .default(false)
    .describe("Go on to the next waypoint if one is inside an obstacle; never from the last"),
  tracking: trackingSchema
    .prefault({})
    .describe("How the autopilot is made to follow, and how closely it does"),
  safety: safetySchema.prefault({}).describe("When to stop, and what follows"),
  preflight: preflightSchema.prefault({}).describe("What is demanded before a flight"),
});
