import type { DepthFrame, Intrinsics } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { z } from "zod";
import type { Decoding } from "./options.ts";
import { bytesSchema, deserialize, headerSchema, IMAGE, type RawMessage } from "./wire.ts";

export type DepthReading = Omit<DepthFrame, "pose"> & {
  readonly frameId: string;
  /** As the driver sent it: `32FC1`, `16UC1` or `mono16`. */
  readonly encoding?: string;
};

const imageSchema = z.object({
  header: headerSchema,
  width: z.number().positive("the image is empty"),
  height: z.number().positive("the image is empty"),
  encoding: z.string(),
  is_bigendian: z.number(),
  step: z.number(),
  data: bytesSchema,
});

type Image = z.output<typeof imageSchema>;

const PIXEL_BYTES = new Map([
  ["32FC1", 4],
  ["16UC1", 2],
  ["mono16", 2],
]);

export function decodeImage(message: RawMessage, intrinsics: Intrinsics, nan: Decoding["nan"]): DepthReading {
  const image = deserialize(message, IMAGE, imageSchema);
  const { width, height, encoding, step, data } = image;
  const pixelBytes = PIXEL_BYTES.get(encoding);
  if (pixelBytes === undefined) throw new InputError(`"${encoding}" is not depth; expected 32FC1 or 16UC1`);
  if (step < width * pixelBytes) {
    throw new InputError(`a step of ${step} bytes cannot hold ${width} pixels of ${encoding}`);
  }
  if (data.length < step * height) {
    throw new InputError(`${height} rows of ${step} bytes do not fit in the ${data.length} bytes of data`);
  }
  checkImageSize(width, height, intrinsics);
  const depth =
    pixelBytes === 4 ? readMetres(image, nan === "free" ? Infinity : NaN) : readMillimetres(image);
  return { kind: "depth", ...image.header, intrinsics, depth, encoding };
}

export function checkImageSize(width: number, height: number, intrinsics: Intrinsics): void {
  if (width === intrinsics.width && height === intrinsics.height) return;
  throw new InputError(
    `the image is ${width}x${height}, but its CameraInfo describes ${intrinsics.width}x${intrinsics.height}`,
  );
}

function readMetres({ width, height, step, data, is_bigendian }: Image, forNaN: number): Float32Array {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const depth = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const metres = view.getFloat32(row * step + 4 * column, is_bigendian === 0);
      // -Infinity is something too close to measure: unlike a blank, it cannot be the sky.
      const isMeant = metres > 0 || metres === -Infinity;
      depth[row * width + column] = isMeant ? metres : metres <= 0 ? NaN : forNaN;
    }
  }
  return depth;
}

function readMillimetres({ width, height, step, data, is_bigendian }: Image): Float32Array {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const depth = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const millimetres = view.getUint16(row * step + 2 * column, is_bigendian === 0);
      depth[row * width + column] = millimetres === 0 ? NaN : millimetres / 1000;
    }
  }
  return depth;
}
