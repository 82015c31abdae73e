import type { Intrinsics } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import { checkImageSize, type DepthReading } from "../image.ts";
import type { Decoding } from "../options.ts";
import { bytesSchema, COMPRESSED_IMAGE, deserialize, headerSchema, type RawMessage } from "../wire.ts";
import { readPng } from "./png.ts";
import { readRvl } from "./rvl.ts";

const schema = z.object({ header: headerSchema, format: z.string(), data: bytesSchema });

/** Older publishers name no codec, and mean PNG. */
const FORMAT = /^(32FC1|16UC1|mono16); compressedDepth(?: (png|rvl))?$/;
/** An enumeration, and the two floats that turn a stored value into metres. */
const HEADER_BYTES = 12;
const MOST_PIXELS = 2 ** 24;

/** An image of `compressed_depth_image_transport`. */
export function decodeCompressedDepth(
  message: RawMessage,
  intrinsics: Intrinsics,
  nan: Decoding["nan"],
): DepthReading {
  const { header, format, data } = deserialize(message, COMPRESSED_IMAGE, schema);
  const [, encoding, codec] = FORMAT.exec(format) ?? [];
  if (encoding === undefined)
    throw new InputError(`"${format}" is not depth; take the topic that ends in /compressedDepth`);
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  const stored = (codec === "rvl" ? readRvl : readPng)(bytes.subarray(HEADER_BYTES), (width, height) => {
    checkImageSize(width, height, intrinsics);
    if (!(width * height > 0 && width * height <= MOST_PIXELS))
      throw new InputError(`an image of ${width}x${height} is empty, or has over ${MOST_PIXELS} pixels`);
  });
  const depth =
    encoding === "32FC1"
      ? fromInverseDepths(stored, bytes.readFloatLE(4), bytes.readFloatLE(8), nan === "free" ? Infinity : NaN)
      : fromMillimetres(stored);
  return { kind: "depth", ...header, intrinsics, depth, encoding };
}

function fromMillimetres(stored: Uint16Array): Float32Array {
  const depth = new Float32Array(stored.length);
  for (let at = 0; at < stored.length; at++) depth[at] = stored[at] === 0 ? NaN : stored[at] / 1000;
  return depth;
}

function fromInverseDepths(stored: Uint16Array, gain: number, offset: number, forNaN: number): Float32Array {
  if (!(gain > 0 && gain < Infinity && offset < 1 && offset > -Infinity))
    throw new InputError(`its depth parameters (${gain}, ${offset}) give no depths`);
  const depth = new Float32Array(stored.length);
  for (let at = 0; at < stored.length; at++)
    depth[at] = stored[at] === 0 ? forNaN : gain / (stored[at] - offset);
  return depth;
}
