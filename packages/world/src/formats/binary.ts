import { decodeText } from "@goshawk/input";
import { Lines } from "./text.ts";

const MAX_HEADER_BYTES = 1 << 16;

export interface NumberType {
  readonly size: number;
  read(data: DataView, at: number, littleEndian: boolean): number;
}

/** By kind (signed, unsigned, floating) and size in bytes. */
export const NUMBER_TYPES: ReadonlyMap<string, NumberType> = new Map<string, NumberType>([
  ["I1", { size: 1, read: (data, at) => data.getInt8(at) }],
  ["U1", { size: 1, read: (data, at) => data.getUint8(at) }],
  ["I2", { size: 2, read: (data, at, little) => data.getInt16(at, little) }],
  ["U2", { size: 2, read: (data, at, little) => data.getUint16(at, little) }],
  ["I4", { size: 4, read: (data, at, little) => data.getInt32(at, little) }],
  ["U4", { size: 4, read: (data, at, little) => data.getUint32(at, little) }],
  ["F4", { size: 4, read: (data, at, little) => data.getFloat32(at, little) }],
  ["F8", { size: 8, read: (data, at, little) => data.getFloat64(at, little) }],
]);

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A file that starts as text. If `binaryStart` matches, what follows the match is `body`; if not, all is text. */
export function splitHeader(
  bytes: Uint8Array,
  file: string,
  binaryStart: RegExp,
): { lines: Lines; body: Uint8Array } {
  const head = Buffer.from(bytes.subarray(0, MAX_HEADER_BYTES)).toString("latin1");
  const match = binaryStart.exec(head);
  const end = match === null ? bytes.length : match.index + match[0].length;
  return { lines: new Lines(decodeText(bytes.subarray(0, end)), file), body: bytes.subarray(end) };
}
