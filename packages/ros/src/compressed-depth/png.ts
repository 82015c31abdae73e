// The PNG libraries take 15 to 40 ms for a frame of 848 × 480, which is most of a camera's period.
import { InputError } from "@goshawk/input";
import { inflateSync } from "node:zlib";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1");
const FIRST_CHUNK = 8;
const HEADER_BYTES = 33;
/** Length, type and checksum. */
const CHUNK_FRAME = 12;
const PIXEL_BYTES = 2;

export function isPng(bytes: Buffer): boolean {
  return bytes.length >= HEADER_BYTES && bytes.subarray(0, SIGNATURE.length).equals(SIGNATURE);
}

/** A 16-bit grey PNG. `checkSize` is asked before any memory is taken. */
export function readPng(bytes: Buffer, checkSize: (width: number, height: number) => void): Uint16Array {
  if (!isPng(bytes)) throw new InputError("its data is no PNG");
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const [bits, colourType, , , interlacing] = bytes.subarray(24);
  if (bits !== 16 || colourType !== 0 || interlacing !== 0)
    throw new InputError("its PNG is not of plain 16-bit grey");
  checkSize(width, height);
  const stride = 1 + PIXEL_BYTES * width;
  const rows = inflate(bytes, stride * height);
  const pixels = new Uint16Array(width * height);
  let above: Uint8Array = new Uint8Array(stride - 1);
  for (let v = 0; v < height; v++) {
    const row = rows.subarray(v * stride + 1, (v + 1) * stride);
    unfilter(rows[v * stride], row, above);
    for (let u = 0; u < width; u++) pixels[v * width + u] = (row[2 * u] << 8) | row[2 * u + 1];
    above = row;
  }
  return pixels;
}

function inflate(bytes: Buffer, size: number): Uint8Array {
  const pieces: Buffer[] = [];
  for (let at = FIRST_CHUNK; at + CHUNK_FRAME <= bytes.length; at += CHUNK_FRAME + bytes.readUInt32BE(at)) {
    if (bytes.toString("latin1", at + 4, at + 8) === "IDAT")
      pieces.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  try {
    const rows = inflateSync(Buffer.concat(pieces), { maxOutputLength: size });
    if (rows.length === size) return rows;
  } catch {
    // As damaged as one of the wrong length.
  }
  throw new InputError("its PNG is damaged");
}

/** Each byte is stored as its difference from a guess, which the row's filter makes from the neighbours. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array): void {
  if (filter > 4) throw new InputError("its PNG is damaged");
  for (let at = 0; filter > 0 && at < row.length; at++) {
    const left = at < PIXEL_BYTES ? 0 : row[at - PIXEL_BYTES];
    if (filter === 1) row[at] += left;
    else if (filter === 2) row[at] += above[at];
    else if (filter === 3) row[at] += (left + above[at]) >> 1;
    else row[at] += paeth(left, above[at], at < PIXEL_BYTES ? 0 : above[at - PIXEL_BYTES]);
  }
}

function paeth(left: number, up: number, corner: number): number {
  const offLeft = Math.abs(up - corner);
  const offUp = Math.abs(left - corner);
  const offCorner = Math.abs(left + up - 2 * corner);
  if (offLeft <= offUp && offLeft <= offCorner) return left;
  return offUp <= offCorner ? up : corner;
}
