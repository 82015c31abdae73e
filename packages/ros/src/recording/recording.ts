import { invertPose, transformPoint, vec3Schema, type Pose, type SensorFrame } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { decodeCameraInfo } from "../camera-info.ts";
import { decodingShape, infoTopicBeside, parseOptions, topicSchema } from "../options.ts";
import { attempt, decodeReading, type Reading } from "../reading.ts";
import { absolute, CLOUD, IMAGE, type Topic } from "../wire.ts";
import { readMessages } from "./containers.ts";
import { IDENTITY } from "./frame-tree.ts";
import { Locator } from "./locator.ts";
import { survey } from "./survey.ts";

const quaternionSchema = z.tuple([z.number(), z.number(), z.number(), z.number()]).readonly();

const optionsSchema = z.strictObject({
  /** By default the only depth image topic, or else the only cloud topic. */
  topic: topicSchema.transform(absolute).optional(),
  /** Odometry, PoseStamped or `/tf`; by default the first of those that there is. */
  poseTopic: topicSchema.transform(absolute).optional(),
  /** The sensor on the body, used where tf does not say. */
  mount: z.object({ position: vec3Schema, orientation: quaternionSchema }).default(IDENTITY),
  ...decodingShape,
});

export type RecordingOptions = z.input<typeof optionsSchema>;

export interface RecordedFrame {
  readonly frame: SensorFrame;
  /** The vehicle at the frame's stamp. Without it the frame is a map: a cloud in world coordinates, seen from nowhere. */
  readonly body?: Pose;
  /** What `deskew` needs, if the frame is a sweep with usable point times. The frame itself is as it was recorded. */
  readonly sweep?: {
    readonly offsets: Float32Array;
    /** The sensor's pose; undefined where the recording has none. */
    poseAt(time: number): Pose | undefined;
  };
}

export interface Recording {
  readonly topics: readonly Topic[];
  /** Where the frames come from. */
  readonly topic: string;
  /** Absent if poses come from tf, or if there are none. */
  readonly poseTopic?: string;
  /** Reads the frames in the order of the file. One that cannot be used is skipped, with its cause. */
  frames(): AsyncGenerator<RecordedFrame>;
}

/** Opens a ROS 1 bag or an MCAP file. `onProblem` hears of each message that is refused. */
export async function openRecording(
  path: string,
  options: RecordingOptions = {},
  onProblem: (problem: string) => void = () => undefined,
): Promise<Recording> {
  const parsed = parseOptions(optionsSchema, options);
  const found = await survey(path, onProblem);
  const topics = [...found.topics.values()].sort((a, b) => a.name.localeCompare(b.name));
  const topic = chooseTopic(topics, parsed.topic);
  const calibration = topic.replace(/[^/]*$/, "calibration");
  const infoTopic =
    parsed.infoTopic ?? (found.intrinsics.has(calibration) ? calibration : infoTopicBeside(topic));
  const decoding = { ...parsed, infoTopic: absolute(infoTopic) };
  const locator = new Locator(found, parsed.poseTopic, parsed.mount);

  async function* frames(): AsyncGenerator<RecordedFrame> {
    let intrinsics = found.intrinsics.get(decoding.infoTopic);
    // The survey has reported damage to the file, and any bad CameraInfo.
    const ignore = (): void => undefined;
    for await (const message of readMessages(path, ignore)) {
      if (message.topic.name === decoding.infoTopic) intrinsics = attempt(message, decodeCameraInfo, ignore);
      if (message.topic.name !== topic) continue;
      const decode = (): RecordedFrame => {
        const reading = decodeReading(message, intrinsics, decoding);
        if (reading.kind === "cloud" && reading.timeFault) onProblem(`${topic}: ${reading.timeFault}`);
        return place(reading, locator);
      };
      const frame = attempt(message, decode, onProblem);
      if (frame) yield frame;
    }
  }
  return { topics, topic, poseTopic: locator.poseTopic, frames };
}

function chooseTopic(topics: readonly Topic[], wanted: string | undefined): string {
  const listing = topics.map(({ name, type }) => `\n  ${name} (${type})`).join("") || " none";
  if (wanted !== undefined) {
    if (topics.some(({ name }) => name === wanted)) return wanted;
    throw new InputError(`the recording has no topic ${wanted}. Its topics:${listing}`);
  }
  const images = topics.filter(({ type }) => type === IMAGE);
  const depth = images.filter(({ name }) => /depth/i.test(name));
  const candidates = [depth, topics.filter(({ type }) => type === CLOUD), images].find(
    (list) => list.length > 0,
  );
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
  // An image's frame is optical by convention, but Gazebo stamps its images with the camera's link.
  const optical =
    reading.kind === "cloud" ? reading.wasOptical === true : !/(?<!optical_)link$/.test(frameId);
  const placement = inWorld
    ? locator.placeInWorld(frameId, time)
    : locator.placeSensor(frameId, optical, time);
  if (placement === undefined) throw new InputError("there is no pose close to the frame's stamp");
  if (inWorld) transformAll(invertPose(placement.sensor), reading.points);
  const placed = { frame: frameOf(reading, placement.sensor), body: placement.body };
  // Whoever put a sweep into the world has accounted for the motion.
  if (reading.kind === "depth" || inWorld || reading.offsets === undefined) return placed;
  const poseAt = (instant: number): Pose | undefined =>
    locator.placeSensor(frameId, optical, instant)?.sensor;
  return { ...placed, sweep: { offsets: reading.offsets, poseAt } };
}

function frameOf(reading: Reading, pose: Pose): SensorFrame {
  const { time } = reading;
  return reading.kind === "depth"
    ? { kind: "depth", time, pose, intrinsics: reading.intrinsics, depth: reading.depth }
    : { kind: "cloud", time, pose, points: reading.points };
}

function transformAll(pose: Pose, points: Float32Array): void {
  for (let index = 0; index < points.length; index += 3) {
    points.set(transformPoint(pose, [points[index], points[index + 1], points[index + 2]]), index);
  }
}
