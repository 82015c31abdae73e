import type { Intrinsics } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { decodeCameraInfo } from "../camera-info.ts";
import { FrameTree } from "../frame-tree.ts";
import { decodeBodyPose, decodeTransforms, type Transform } from "../poses.ts";
import { attempt } from "../reading.ts";
import { CAMERA_INFO, ODOMETRY, POSE, TRANSFORMS, type RawMessage, type Topic } from "../wire.ts";
import { readMessages } from "./containers.ts";
import type { Parts } from "./parts.ts";

/** What a first pass over a recording finds: all but the frames. */
export interface Survey {
  readonly topics: Map<string, Topic>;
  /** The first usable CameraInfo of each topic. */
  readonly intrinsics: Map<string, Intrinsics>;
  readonly tf: FrameTree;
  readonly poses: Map<string, Transform[]>;
}

export async function survey(
  { files, firstPart }: Parts,
  onProblem: (problem: string) => void,
): Promise<Survey> {
  const found: Survey = { topics: new Map(), intrinsics: new Map(), tf: new FrameTree(), poses: new Map() };
  if (firstPart !== undefined) await noteLatched(firstPart, found);
  for await (const message of readMessages(files, onProblem)) {
    found.topics.set(message.topic.name, message.topic);
    attempt(message, () => note(message, found), onProblem);
  }
  return found;
}

/** Whatever is wrong with this file, it is not the one that was asked for. */
async function noteLatched(path: string, found: Survey): Promise<void> {
  const ignore = (): void => undefined;
  try {
    for await (const message of readMessages([path], ignore)) {
      const { name, type } = message.topic;
      if (isStatic(name) || type === CAMERA_INFO) attempt(message, () => note(message, found), ignore);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

function isStatic(topic: string): boolean {
  return topic.endsWith("tf_static");
}

function note(message: RawMessage, { intrinsics, tf, poses }: Survey): void {
  const { name, type } = message.topic;
  if (type === CAMERA_INFO && !intrinsics.has(name)) {
    intrinsics.set(name, decodeCameraInfo(message));
  } else if (type === TRANSFORMS) {
    for (const transform of decodeTransforms(message)) tf.add(transform, isStatic(name));
  } else if (type === ODOMETRY || type === POSE) {
    const samples = poses.get(name) ?? [];
    samples.push(decodeBodyPose(message));
    poses.set(name, samples);
  }
}
