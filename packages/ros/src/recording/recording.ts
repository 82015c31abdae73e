import { invertPose, type Pose, type SensorFrame } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { decodeCameraInfo } from "../camera-info.ts";
import { IDENTITY } from "../frame-tree.ts";
import {
  decodingShape,
  infoTopicBeside,
  parseOptions,
  placingShape,
  poseSchema,
  topicSchema,
} from "../options.ts";
import { attempt, decodeReading, type Reading } from "../reading.ts";
import { transformAll } from "../registration.ts";
import { sensorKindOf } from "../sensor-topics.ts";
import { absolute, CLOUD, IMAGE, type Topic } from "../wire.ts";
import { readMessages } from "./containers.ts";
import { Locator } from "./locator.ts";
import { findParts } from "./parts.ts";
import { survey } from "./survey.ts";

const optionsSchema = z.strictObject({
  /** By default the only depth image topic, or else the only cloud topic. */
  topic: topicSchema.transform(absolute).optional(),
  /** Odometry, PoseStamped or `/tf`; by default the first of those that there is. */
  poseTopic: topicSchema.transform(absolute).optional(),
  /** Whether `mount` holds even where static transforms say otherwise. */
  preferMount: z.boolean().default(false),
  /** Where the vehicle stood throughout. The recording's own poses are then not used. */
  still: poseSchema.optional(),
  ...placingShape,
  ...decodingShape,
});

const LOST_MOUNT =
  "the default mount is used: this seems to be a later part of a split bag, and the first, which would have /tf_static, is not beside it";

export type RecordingOptions = z.input<typeof optionsSchema>;

export interface RecordedFrame {
  readonly frame: SensorFrame;
  /** The vehicle at the frame's stamp. Without it the frame is a map: a cloud in world coordinates, seen from nowhere. */
  readonly body?: Pose;
  /** Whether tf tied the sensor to the body, and not the option `mount`. */
  readonly isMountFromTf?: boolean;
  /** What `deskew` needs, if the frame is a sweep with usable point times. The frame itself is as it was recorded. */
  readonly sweep?: {
    readonly offsets: Float32Array;
    /** The sensor's pose; undefined where the recording has none. */
    poseAt(time: number): Pose | undefined;
  };
}

export interface Recording {
  /** The files that are read, in order. */
  readonly files: readonly string[];
  readonly topics: readonly Topic[];
  /** Where the frames come from. */
  readonly topic: string;
  /** Absent if poses come from tf, or if there are none. */
  readonly poseTopic?: string;
  /** Whether anything in it says how the vehicle moved. */
  readonly hasPoses: boolean;
  /** Reads the frames in the order of the file. One that cannot be used is skipped, with its cause. */
  frames(): AsyncGenerator<RecordedFrame>;
}

/** Opens a ROS 1 bag, an MCAP file, or a ROS 2 bag by its folder, its metadata or one of its files. `onProblem` hears of each message that is refused. */
export async function openRecording(
  path: string,
  options: RecordingOptions = {},
  onProblem: (problem: string) => void = () => undefined,
): Promise<Recording> {
  const parsed = parseOptions(optionsSchema, options);
  const parts = findParts(path, onProblem);
  const found = await survey(parts, onProblem);
  const topics = [...found.topics.values()].sort((a, b) => a.name.localeCompare(b.name));
  const topic = chooseTopic(topics, parsed.topic);
  const calibration = topic.replace(/[^/]*$/, "calibration");
  const infoTopic =
    parsed.infoTopic ?? (found.intrinsics.has(calibration) ? calibration : infoTopicBeside(topic));
  const decoding = { ...parsed, infoTopic: absolute(infoTopic) };
  const locator = new Locator(found, parsed);
  const hasPoses = locator.poseTopic !== undefined || found.tf.hasMotion;
  let mayLackMount = parts.isLaterPart && parts.firstPart === undefined && !parsed.preferMount;

  async function* frames(): AsyncGenerator<RecordedFrame> {
    let intrinsics = found.intrinsics.get(decoding.infoTopic);
    // The survey has reported damage to the file, and any bad CameraInfo.
    const ignore = (): void => undefined;
    for await (const message of readMessages(parts.files, ignore)) {
      if (message.topic.name === decoding.infoTopic) intrinsics = attempt(message, decodeCameraInfo, ignore);
      if (message.topic.name !== topic) continue;
      const decode = (): RecordedFrame => {
        const sent = decodeReading(message, intrinsics, decoding);
        const reading = sent.kind === "cloud" ? locator.unregister(sent) : sent;
        if (reading.kind === "cloud" && reading.timeFault) onProblem(`${topic}: ${reading.timeFault}`);
        return place(reading, locator);
      };
      const frame = attempt(message, decode, onProblem);
      if (mayLackMount && frame?.isMountFromTf === false) {
        mayLackMount = false;
        onProblem(LOST_MOUNT);
      }
      if (frame) yield frame;
    }
  }
  return { files: parts.files, topics, topic, poseTopic: locator.poseTopic, hasPoses, frames };
}

function chooseTopic(topics: readonly Topic[], wanted: string | undefined): string {
  const listing = topics.map(({ name, type }) => `\n  ${name} (${type})`).join("") || " none";
  if (wanted !== undefined) {
    if (topics.some(({ name }) => name === wanted)) return wanted;
    throw new InputError(`the recording has no topic ${wanted}. Its topics:${listing}`);
  }
  const kinds = ["depth", "compressedDepth", "cloud"].map((kind) =>
    topics.filter((topic) => sensorKindOf(topic) === kind),
  );
  const candidates = [...kinds, topics.filter(({ type }) => type === IMAGE)].find((list) => list.length > 0);
  if (candidates?.length === 1) return candidates[0].name;
  const cause = candidates ? "choose the topic to read" : `the recording has no ${IMAGE} or ${CLOUD}`;
  throw new InputError(`${cause}. Its topics:${listing}`);
}

function place(reading: Reading, locator: Locator): RecordedFrame {
  const { frameId, time } = reading;
  const inWorld = reading.kind === "cloud" && locator.isWorld(frameId);
  if (!locator.follows(frameId)) {
    if (inWorld) return { frame: frameOf(reading, IDENTITY) };
    throw new InputError(`no odometry, PoseStamped or tf says where frame "${frameId}" was`);
  }
  const placement = inWorld ? locator.placeInWorld(frameId, time) : locator.placeSensor(reading, time);
  if (placement === undefined) throw new InputError("there is no pose close to the frame's stamp");
  if (inWorld) transformAll(invertPose(placement.sensor), reading.points);
  const { sensor, ...onBody } = placement;
  const placed = { frame: frameOf(reading, sensor), ...onBody };
  // Whoever put a sweep into the world has accounted for the motion.
  if (reading.kind === "depth" || inWorld || reading.offsets === undefined) return placed;
  const poseAt = (instant: number): Pose | undefined => locator.placeSensor(reading, instant)?.sensor;
  return { ...placed, sweep: { offsets: reading.offsets, poseAt } };
}

function frameOf(reading: Reading, pose: Pose): SensorFrame {
  const { time } = reading;
  return reading.kind === "depth"
    ? { kind: "depth", time, pose, intrinsics: reading.intrinsics, depth: reading.depth }
    : { kind: "cloud", time, pose, points: reading.points };
}
