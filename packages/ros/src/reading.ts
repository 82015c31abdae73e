import type { Intrinsics, Pose } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { decodeCloud, type CloudReading } from "./cloud.ts";
import { decodeCompressedDepth } from "./compressed-depth/compressed-depth.ts";
import { decodeImage, type DepthReading } from "./image.ts";
import type { Decoding } from "./options.ts";
import { isCloudType, isImageType } from "./sensor-topics.ts";
import { CLOUD, IMAGE, type RawMessage } from "./wire.ts";

/** What only a live source adds to a frame. */
export interface Circumstances {
  /** The sensor on the body, if /tf_static ties them. */
  readonly mount?: Pose;
  /** When the bridge took the message in, on its own clock. */
  readonly receivedAt?: number;
}

/** A sensor frame that still lacks its pose. `time` is the header's stamp, on the publisher's clock. */
export type Reading = (DepthReading | CloudReading) & Circumstances;

export function decodeReading(
  message: RawMessage,
  intrinsics: Intrinsics | undefined,
  decoding: Required<Decoding>,
): Reading {
  const { type } = message.topic;
  if (isCloudType(type)) return decodeCloud(message, decoding.cloudAxes);
  if (!isImageType(type))
    throw new InputError(
      `its type is ${type}, not ${IMAGE} or ${CLOUD}, compressedDepth or Livox's CustomMsg`,
    );
  if (intrinsics === undefined) throw new InputError(`no usable CameraInfo on ${decoding.infoTopic}`);
  return (type === IMAGE ? decodeImage : decodeCompressedDepth)(message, intrinsics, decoding.nan);
}

/** What `decode` makes of a message; if it refuses, the topic and the cause go to `onRefusal`. */
export function attempt<T>(
  message: RawMessage,
  decode: (message: RawMessage) => T,
  onRefusal: (problem: string) => void,
): T | undefined {
  try {
    return decode(message);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onRefusal(`${message.topic.name}: ${error.message}`);
    return undefined;
  }
}
