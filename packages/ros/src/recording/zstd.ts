// rosbag2's own compression, of whole files or of each message. Unlike an MCAP chunk, neither need state its size.
import { InputError } from "@goshawk/input";
import { Decompress } from "fzstd";
import { causeOf, type RawMessage } from "../wire.ts";

const MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
/** Four bytes can stand for 128 KiB, so this bounds what one step can bring forth. */
const STEP_BYTES = 4096;
const MOST_MESSAGE_BYTES = 2 ** 28;

export function isZstd(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, at) => bytes[at] === byte);
}

class Unpacker {
  private readonly blocks: Uint8Array[] = [];
  private readonly decoder = new Decompress((block) => block.length > 0 && this.blocks.push(block));

  *take(piece: Uint8Array): Generator<Uint8Array> {
    for (let at = 0; at < piece.length; at += STEP_BYTES)
      yield* this.push(piece.subarray(at, at + STEP_BYTES));
  }

  end(): Uint8Array[] {
    return this.push(new Uint8Array(0), true);
  }

  private push(bytes: Uint8Array, isLast: boolean = false): Uint8Array[] {
    try {
      this.decoder.push(bytes, isLast);
    } catch (error) {
      throw new InputError(`its zstd data is damaged or cut short (${causeOf(error)})`);
    }
    return this.blocks.splice(0);
  }
}

export async function* unpackFile(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const unpacker = new Unpacker();
  for await (const piece of pieces) yield* unpacker.take(piece);
  yield* unpacker.end();
}

/** The message, unpacked if and when its bytes are asked for. CDR itself never begins as zstd does. */
export function unpackMessage(message: RawMessage): RawMessage {
  if (message.encoding !== "cdr" || !isZstd(message.bytes)) return message;
  let unpacked: Uint8Array | undefined;
  return {
    ...message,
    get bytes() {
      return (unpacked ??= unpack(message.bytes));
    },
  };
}

function unpack(packed: Uint8Array): Uint8Array {
  const unpacker = new Unpacker();
  const blocks: Uint8Array[] = [];
  let size = 0;
  for (const block of unpacker.take(packed)) {
    size += block.length;
    if (size > MOST_MESSAGE_BYTES)
      throw new InputError(`the message is larger than the limit of ${MOST_MESSAGE_BYTES / 2 ** 20} MiB`);
    blocks.push(block);
  }
  return Buffer.concat([...blocks, ...unpacker.end()]);
}
