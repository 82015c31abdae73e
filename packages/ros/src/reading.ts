import type { Intrinsics } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { decodeCloud, type CloudReading } from "./cloud.ts";
import { decodeImage, type DepthReading } from "./image.ts";
import type { Decoding } from "./options.ts";
import { CLOUD, IMAGE, type RawMessage } from "./wire.ts";

/** A sensor frame that still lacks its pose. `time` is the header's stamp, on the publisher's clock. */
export type Reading = DepthReading | CloudReading;

export function decodeReading(
  message: RawMessage,
  intrinsics: Intrinsics | undefined,
  decoding: Required<Decoding>,
): Reading {
  const { type } = message.topic;
  if (type === CLOUD) return decodeCloud(message, decoding.cloudAxes);
  if (type !== IMAGE) throw new InputError(`its type is ${type}, not ${IMAGE} or ${CLOUD}`);
  if (intrinsics === undefined) throw new InputError(`no usable CameraInfo on ${decoding.infoTopic}`);
  return decodeImage(message, intrinsics, decoding.nan);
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
