import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { decodeText } from "./decode.ts";
import { InputError } from "./input-error.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "no permission to read it",
  EPERM: "no permission to read it",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
};
const FIRST_CHUNK = 1 << 16;

/** The whole of a file or pipe. One that holds more than `maxBytes` is refused. */
export function readBytes(path: string, maxBytes: number): Uint8Array {
  try {
    const descriptor = openSync(path, constants.O_RDONLY);
    try {
      return readToEnd(descriptor, maxBytes);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${path}: ${CAUSES[code] ?? message}`);
  }
}

export function readText(path: string, maxBytes: number): string {
  return decodeText(readBytes(path, maxBytes));
}

function readToEnd(descriptor: number, maxBytes: number): Uint8Array {
  const tooLarge = `is larger than the limit of ${describeSize(maxBytes)}`;
  const status = fstatSync(descriptor);
  const size = status.isFile() ? status.size : 0;
  if (size > maxBytes) throw new Error(tooLarge);
  // A pipe states no size, so the buffer may have to grow.
  let bytes = new Uint8Array(Math.max(size + 1, FIRST_CHUNK));
  for (let length = 0; ;) {
    const count = readSync(descriptor, bytes, length, bytes.length - length, null);
    if (count === 0) return bytes.subarray(0, length);
    length += count;
    if (length > maxBytes) throw new Error(tooLarge);
    if (length < bytes.length) continue;
    const grown = new Uint8Array(Math.min(2 * length, maxBytes + 1));
    grown.set(bytes);
    bytes = grown;
  }
}

function describeSize(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${bytes} bytes`;
}
