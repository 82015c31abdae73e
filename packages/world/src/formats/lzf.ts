import type { Fail } from "./text.ts";

/** Unpacks LZF, which alternates runs of literal bytes with references to earlier output. */
export function unpackLzf(packed: Uint8Array, size: number, fail: Fail): Uint8Array {
  const output = new Uint8Array(size);
  let from = 0;
  let to = 0;
  while (from < packed.length) {
    const control = packed[from++];
    const code = control >> 5;
    const length = code === 0 ? control + 1 : code + 2 + (code === 7 ? packed[from++] : 0);
    const source = code === 0 ? packed : output;
    const start = code === 0 ? from : to - ((control & 31) * 256 + packed[from] + 1);
    from += code === 0 ? length : 1;
    if (from > packed.length || start < 0 || to + length > size) fail("the compressed data is corrupt");
    // Byte by byte, as a reference may run into the bytes that it writes.
    for (let i = 0; i < length; i++) output[to++] = source[start + i];
  }
  return to === size ? output : fail(`the compressed data holds ${to} bytes in place of ${size}`);
}
