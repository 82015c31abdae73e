import {
  ardupilotmega,
  common,
  MavLinkProtocolV2,
  minimal,
  standard,
  x25crc,
  type MavLinkData,
  type MavLinkDataConstructor,
  type MavLinkPacketRegistry,
} from "node-mavlink";
import { EventMessage } from "./event.ts";

export interface Address {
  readonly systemId: number;
  readonly componentId: number;
}

/** A message and its sender. Tell messages apart with `instanceof` and node-mavlink's classes. */
export interface Packet extends Address {
  readonly message: MavLinkData;
}

type MessageClass = MavLinkDataConstructor<MavLinkData>;

const REGISTRY: MavLinkPacketRegistry = {
  ...minimal.REGISTRY,
  ...standard.REGISTRY,
  ...common.REGISTRY,
  ...ardupilotmega.REGISTRY,
  [EventMessage.MSG_ID]: EventMessage,
};
const START_V1 = 0xfe;
const START_V2 = 0xfd;
const HEADER_V1 = 6;
const HEADER_V2 = 10;
const CHECKSUM = 2;
const SIGNATURE = 13;
const SIGNED = 1;

const decoder = new MavLinkProtocolV2();
// MAVLink 2 drops a payload's trailing zeros, so each is decoded from this zero-filled copy.
const payload = Buffer.alloc(256);

/** The length of the frame at `at` by its header alone; undefined if none starts there. */
export function frameLength(bytes: Buffer, at: number): number | undefined {
  if (bytes[at] === START_V1) return HEADER_V1 + bytes[at + 1] + CHECKSUM;
  if (bytes[at] !== START_V2 || bytes[at + 2] > SIGNED) return undefined;
  return HEADER_V2 + bytes[at + 1] + CHECKSUM + bytes[at + 2] * SIGNATURE;
}

export function readFrame(bytes: Buffer, at: number): Packet | "incomplete" | "invalid" {
  if (bytes[at] !== START_V1 && bytes[at] !== START_V2) return "invalid";
  const isV2 = bytes[at] === START_V2;
  const header = isV2 ? HEADER_V2 : HEADER_V1;
  if (bytes.length - at < header) return "incomplete";
  const length = frameLength(bytes, at);
  const type: MessageClass | undefined = REGISTRY[isV2 ? bytes.readUIntLE(at + 7, 3) : bytes[at + 5]];
  if (length === undefined || type === undefined) return "invalid";
  // One random byte in 256 looks like a MAVLink 1 start; its fixed length exposes most at once.
  if (!isV2 && bytes[at + 1] !== lengthInV1(type)) return "invalid";
  if (bytes.length - at < length) return "incomplete";
  const end = at + header + bytes[at + 1];
  if (x25crc(bytes, at + 1, bytes.length - end, type.MAGIC_NUMBER) !== bytes.readUInt16LE(end)) {
    return "invalid";
  }
  bytes.copy(payload.fill(0), 0, at + header, end);
  const sender = at + (isV2 ? 5 : 3);
  return { systemId: bytes[sender], componentId: bytes[sender + 1], message: decoder.data(payload, type) };
}

function lengthInV1(type: MessageClass): number {
  return type.FIELDS.find((field) => field.extension)?.offset ?? type.PAYLOAD_LENGTH;
}

/**
 * Cuts a byte stream into packets. node-mavlink's own splitter trusts the length in a header that it
 * cannot verify, and so loses good frames behind garbage; this one gives up a single byte at a time.
 */
export class Deframer {
  private rest: Buffer = Buffer.alloc(0);

  push(chunk: Buffer): Packet[] {
    const bytes = this.rest.length === 0 ? chunk : Buffer.concat([this.rest, chunk]);
    const packets: Packet[] = [];
    let at = 0;
    while (at < bytes.length) {
      const frame = readFrame(bytes, at);
      if (frame === "incomplete") break;
      if (frame !== "invalid") packets.push(frame);
      at += frame === "invalid" ? 1 : (frameLength(bytes, at) ?? 1);
    }
    this.rest = Buffer.from(bytes.subarray(at));
    return packets;
  }
}

/** A message of one of node-mavlink's classes; fields left out are sent as zero. */
export function createMessage<T extends MavLinkData>(type: new () => T, fields: Partial<T>): T {
  return Object.assign(new type(), fields);
}
