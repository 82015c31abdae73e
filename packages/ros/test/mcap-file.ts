import { McapWriter, TempBuffer } from "@mcap/core";
import type { Message } from "./messages.ts";

/** The bytes of an MCAP file with one chunk for each message. */
export async function mcapOf(messages: readonly Message[], compress?: (data: Uint8Array) => Uint8Array) {
  const buffer = new TempBuffer();
  const compressChunk =
    compress && ((data: Uint8Array) => ({ compression: "zstd", compressedData: compress(data) }));
  const writer = new McapWriter({ writable: buffer, chunkSize: 1, compressChunk });
  await writer.start({ profile: "", library: "test" });
  const channels = new Map<string, number>();
  for (const { topic, encoding, bytes } of messages) {
    if (!channels.has(topic.name)) {
      const name = encoding === "cdr" ? topic.type.replace("/", "/msg/") : topic.type;
      const schemaId = await writer.registerSchema({ name, encoding: "ros2msg", data: new Uint8Array() });
      const channel = { schemaId, topic: topic.name, messageEncoding: encoding, metadata: new Map() };
      channels.set(topic.name, await writer.registerChannel(channel));
    }
    const channelId = channels.get(topic.name)!;
    await writer.addMessage({ channelId, sequence: 0, logTime: 0n, publishTime: 0n, data: bytes });
  }
  await writer.end();
  return buffer.get();
}
