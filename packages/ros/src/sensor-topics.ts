import { isLivox } from "./livox.ts";
import { CLOUD, COMPRESSED_IMAGE, IMAGE, type Topic } from "./wire.ts";

export function isImageType(type: string): boolean {
  return type === IMAGE || type === COMPRESSED_IMAGE;
}

export function isCloudType(type: string): boolean {
  return type === CLOUD || isLivox(type);
}

/** Whether the agent published it, as a recording of all topics has those too. */
export function isDisplayTopic(name: string): boolean {
  return /\/goshawk\/(voxels|pose)$/.test(name);
}

/** What a topic seems to carry, by its type and its name; undefined if that is neither depth nor points. */
export function sensorKindOf({ name, type }: Topic): "depth" | "compressedDepth" | "cloud" | undefined {
  if (isCloudType(type)) return isDisplayTopic(name) ? undefined : "cloud";
  // image_transport offers compressedDepth beside colour images too.
  const base = name.replace(/\/compressedDepth$/, "");
  if (!/depth/i.test(base)) return undefined;
  if (type === IMAGE) return "depth";
  return type === COMPRESSED_IMAGE && base !== name ? "compressedDepth" : undefined;
}
