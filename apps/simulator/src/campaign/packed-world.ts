import { World, type Model } from "@goshawk/world";
import { createHash } from "node:crypto";
import { types } from "node:util";

const ARRAYS = { Float64Array, Int32Array };

interface PackedArray {
  readonly array: keyof typeof ARRAYS;
  readonly base64: string;
}

export function digestOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** A world's geometry as bytes, so that workers need none of the files that it came from. */
export function packWorld(world: World): Uint8Array {
  const text = JSON.stringify(world.models, (_, value: unknown) => {
    if (!types.isTypedArray(value)) return value;
    const base64 = Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64");
    return { array: value[Symbol.toStringTag], base64 };
  });
  return shared(Buffer.from(text));
}

export function unpackWorld(packed: Uint8Array, digest: string): World {
  if (digestOf(packed) !== digest) throw new Error("the world arrived damaged");
  const models = JSON.parse(Buffer.from(packed).toString(), (_, value: Partial<PackedArray> | null) =>
    value?.array === undefined || value.base64 === undefined
      ? value
      : new ARRAYS[value.array](Uint8Array.from(Buffer.from(value.base64, "base64")).buffer),
  ) as Model[];
  return new World(models);
}

/** A copy that passes to a thread without being copied again. */
export function shared(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}
