import { Bag } from "@foxglove/rosbag";
import { InputError } from "@goshawk/input";
import { McapStreamReader } from "@mcap/core";
import { open, type FileHandle } from "node:fs/promises";
import { causeOf, topicOf, type RawMessage, type Topic } from "../wire.ts";
import { loadDecompressors } from "./decompress.ts";

const BAG_MAGIC = "#ROSBAG V2.0\n";
const MCAP_MAGIC = "\x89MCAP0\r\n";

/** Every message of a ROS 1 bag or an MCAP file, told apart by content. A damaged file is read up to the damage. */
export async function* readMessages(
  path: string,
  onProblem: (problem: string) => void,
): AsyncGenerator<RawMessage> {
  let file: FileHandle | undefined;
  let count = 0;
  try {
    file = await open(path);
    for await (const message of await messagesOf(file)) {
      count++;
      yield message;
    }
  } catch (error) {
    if (count === 0) throw new InputError(`${path}: ${causeOf(error)}`);
    onProblem(`only the first ${count} messages can be read: ${causeOf(error)}`);
  } finally {
    await file?.close();
  }
}

async function messagesOf(file: FileHandle): Promise<AsyncGenerator<RawMessage>> {
  const { size } = await file.stat();
  const start = (await readAt(file, 0, Math.min(size, 16))).toString("latin1");
  if (start.startsWith(BAG_MAGIC)) return bagMessages(file, size);
  if (start.startsWith(MCAP_MAGIC)) return mcapMessages(file);
  const advice = start.startsWith("SQLite") ? "; turn a .db3 into MCAP with `ros2 bag convert`" : "";
  throw new Error(`neither a ROS 1 bag (version 2.0) nor an MCAP file${advice}`);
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
async function* mcapMessages(file: FileHandle): AsyncGenerator<RawMessage> {
  const reader = new McapStreamReader({ decompressHandlers: await loadDecompressors() });
  const types = new Map<number, string>();
  const channels = new Map<number, { topic: Topic; encoding: string }>();
  for await (const piece of file.createReadStream({ start: 0, autoClose: false, highWaterMark: 2 ** 20 })) {
    reader.append(piece as Buffer);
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
