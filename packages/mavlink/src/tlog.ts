import { InputError, readBytes } from "@goshawk/input";
import { frameLength, readFrame, type Packet } from "./framing.ts";

export interface LoggedPacket extends Packet {
  /** When it was recorded, in Unix seconds. */
  readonly time: number;
}

const STAMP = 8;
const MAX_BYTES = 2 ** 30;

/**
 * The packets of a telemetry log, in which each frame follows a big-endian count of microseconds.
 * Damaged stretches, unknown messages and a cut-off end are passed over.
 */
export function* readTlog(path: string): Generator<LoggedPacket> {
  const content = readBytes(path, MAX_BYTES);
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  let found = false;
  for (let at = STAMP; at < bytes.length;) {
    const frame = readFrame(bytes, at);
    if (typeof frame === "string") {
      at += 1;
      continue;
    }
    found = true;
    yield { ...frame, time: Number(bytes.readBigUInt64BE(at - STAMP)) / 1e6 };
    at += (frameLength(bytes, at) ?? 1) + STAMP;
  }
  if (!found) throw new InputError(`${path}: holds no MAVLink packets; is it a telemetry log (.tlog)?`);
}
