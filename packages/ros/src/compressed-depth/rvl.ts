import { InputError } from "@goshawk/input";

const SIZE_BYTES = 8;
/** Enough for the length of any run. */
const MOST_BITS = 30;

/**
 * Wilson's RVL, after the image's width and height. Runs of blanks alternate with runs of steps from one depth to the
 * next. `checkSize` is asked before any memory is taken.
 */
export function readRvl(bytes: Buffer, checkSize: (width: number, height: number) => void): Uint16Array {
  if (bytes.length < SIZE_BYTES) throw damaged();
  const [width, height] = [bytes.readUInt32LE(0), bytes.readUInt32LE(4)];
  checkSize(width, height);
  const pixels = new Uint16Array(width * height);
  const next = numbersIn(bytes.subarray(SIZE_BYTES));
  for (let at = 0, depth = 0; at < pixels.length;) {
    at += next();
    const end = at + next();
    if (end > pixels.length) throw damaged();
    for (; at < end; at++) {
      const step = next();
      depth += step & 1 ? -(step + 1) / 2 : step / 2;
      pixels[at] = depth;
    }
  }
  return pixels;
}

/** A nibble has three bits of a number, lowest first, and a flag for more. They fill little-endian words from the top. */
function numbersIn(bytes: Buffer): () => number {
  let count = 0;
  return () => {
    for (let value = 0, shift = 0; shift < MOST_BITS; shift += 3) {
      const at = (count >> 1) ^ 3;
      if (at >= bytes.length) break;
      const nibble = count++ & 1 ? bytes[at] : bytes[at] >> 4;
      value |= (nibble & 7) << shift;
      if ((nibble & 8) === 0) return value;
    }
    throw damaged();
  };
}

function damaged(): InputError {
  return new InputError("its RVL data is damaged");
}
