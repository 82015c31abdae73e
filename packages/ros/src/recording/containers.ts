import { Bag } from "@foxglove/rosbag";
import { InputError } from "@goshawk/input";
import { McapStreamReader } from "@mcap/core";
import { open, type FileHandle } from "node:fs/promises";
import { causeOf, topicOf, type RawMessage, type Topic } from "../wire.ts";
import { loadDecompressors } from "./decompress.ts";
import { sqliteMessages } from "./sqlite.ts";
import { isZstd, unpackFile, unpackMessage } from "./zstd.ts";

const BAG_MAGIC = "#ROSBAG V2.0\n";
const MCAP_MAGIC = "\x89MCAP0\r\n";
const SQLITE_MAGIC = "SQLite format 3\0";
const MAGIC_BYTES = 16;
const PIECE_BYTES = 2 ** 20;

/**
 * Every message of these ROS 1 bags, MCAP files or SQLite files, which are told apart by content. A damaged file is read
 * up to the damage.
 */
export async function* readMessages(
  paths: readonly string[],
  onProblem: (problem: string) => void,
): AsyncGenerator<RawMessage> {
  const unread: string[] = [];
  for (const path of paths) {
    let file: FileHandle | undefined;
    let count = 0;
    try {
      file = await open(path);
      for await (const message of await messagesOf(path, file)) {
        count++;
        yield unpackMessage(message);
      }
    } catch (error) {
      const place = paths.length > 1 ? `${path}: ` : "";
      if (count === 0) unread.push(`${path}: ${causeOf(error)}`);
      else onProblem(`${place}only the first ${count} messages can be read: ${causeOf(error)}`);
    } finally {
      await file?.close();
    }
  }
  if (unread.length === paths.length) throw new InputError(unread.join("\n"));
  for (const problem of unread) onProblem(problem);
}

async function messagesOf(path: string, file: FileHandle): Promise<AsyncGenerator<RawMessage>> {
  const { size } = await file.stat();
  const isPacked = isZstd(await readAt(file, 0, MAGIC_BYTES));
  const content = (): AsyncGenerator<Uint8Array> => (isPacked ? unpackFile(piecesOf(file)) : piecesOf(file));
  let start = "";
  for await (const piece of content()) {
    start += Buffer.from(piece.subarray(0, MAGIC_BYTES)).toString("latin1");
    if (start.length >= MAGIC_BYTES) break;
  }
  if (start.startsWith(BAG_MAGIC) && !isPacked) return bagMessages(file, size);
  if (start.startsWith(MCAP_MAGIC)) return mcapMessages(content());
  if (start.startsWith(SQLITE_MAGIC)) return sqliteMessages(isPacked ? content() : path);
  throw new Error(
    isPacked
      ? "its zstd data is neither an MCAP file nor a .db3; unpack it with `zstd -d`"
      : "neither a ROS 1 bag (version 2.0), an MCAP file nor a .db3",
  );
}

async function* piecesOf(file: FileHandle): AsyncGenerator<Uint8Array> {
  const { size } = await file.stat();
  for (let at = 0; at < size; at += PIECE_BYTES)
    yield await readAt(file, at, Math.min(PIECE_BYTES, size - at));
}

async function readAt(file: FileHandle, offset: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, offset);
  return buffer.subarray(0, bytesRead);
}

async function* bagMessages(file: FileHandle, size: number): AsyncGenerator<RawMessage> {
  const read = (offset: number, length: number): Promise<Buffer> =>
    readAt(file, offset, Math.max(0, Math.min(length, size - offset)));
  const bag = new Bag({ read, size: () => size }, { parse: false, decompress: await loadDecompressors() });
  const indexed = await bag.open().then(
    () => Boolean(bag.header?.indexPosition),
    () => false,
  );
  if (!indexed) throw new Error("the bag's index is missing or damaged; mend it with `rosbag reindex`");
  for await (const { topic, connectionId, data } of bag.messageIterator()) {
    const type = bag.connections.get(connectionId)?.type ?? "";
    yield { topic: topicOf(topic, type), encoding: "ros1", bytes: data };
  }
}

/** Needs no index, so it also reads a recording that lost power. */
async function* mcapMessages(content: AsyncIterable<Uint8Array>): AsyncGenerator<RawMessage> {
  const reader = new McapStreamReader({ decompressHandlers: await loadDecompressors() });
  const types = new Map<number, string>();
  const channels = new Map<number, { topic: Topic; encoding: string }>();
  for await (const piece of content) {
    reader.append(piece);
    for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
      if (record.type === "Schema") types.set(record.id, record.name);
      if (record.type === "Channel") {
        const topic = topicOf(record.topic, types.get(record.schemaId) ?? "");
        channels.set(record.id, { topic, encoding: record.messageEncoding });
      }
      if (record.type !== "Message") continue;
      const channel = channels.get(record.channelId);
      if (channel) yield { ...channel, bytes: record.data };
    }
  }
  if (!reader.done()) throw new Error("the file is cut short");
}
