import { McapChunkBuilder, McapRecordBuilder, type McapTypes } from "@mcap/core";
import { crc32 } from "node:zlib";

export interface Topic {
  readonly name: string;
  readonly schemaName: string;
  readonly jsonSchema: () => object;
}

export type McapMessage = readonly [topic: Topic, json: object];

/**
 * Turns JSON messages into the successive pieces of an indexed MCAP file.
 * The library's own writer awaits promises, which a synchronous flight loop would never let settle.
 */
export class McapEncoder {
  readonly #output = new McapRecordBuilder();
  readonly #chunk = new McapChunkBuilder({ useMessageIndex: true });
  readonly #schemas = new Map<string, McapTypes.Schema>();
  readonly #channels = new Map<string, McapTypes.Channel>();
  readonly #counts = new Map<number, bigint>();
  readonly #chunkIndexes: McapTypes.ChunkIndex[] = [];
  readonly #metadataIndex: McapTypes.MetadataIndex;
  #taken = 0n;

  constructor(metadata: McapTypes.Metadata) {
    this.#output.writeMagic();
    this.#output.writeHeader({ profile: "", library: "goshawk" });
    const offset = this.#position;
    this.#metadataIndex = { name: metadata.name, offset, length: this.#output.writeMetadata(metadata) };
  }

  get pendingBytes(): number {
    return this.#chunk.byteLength;
  }

  /** The length of the index behind the latest chunk, which a reader can do without. */
  get trailingIndexBytes(): number {
    return Number(this.#chunkIndexes.at(-1)?.messageIndexLength ?? 0);
  }

  get #position(): bigint {
    return this.#taken + BigInt(this.#output.length);
  }

  add(topic: Topic, logTime: bigint, message: object): void {
    const data = Buffer.from(JSON.stringify(message));
    const channelId = (this.#channels.get(topic.name) ?? this.#addChannel(topic)).id;
    this.#chunk.addMessage({ channelId, sequence: 0, logTime, publishTime: logTime, data });
    this.#counts.set(channelId, (this.#counts.get(channelId) ?? 0n) + 1n);
  }

  /** The bytes since the last call. They end with a whole chunk, so the file is readable up to here. */
  take(): Uint8Array<ArrayBuffer> {
    this.#closeChunk();
    const bytes = this.#output.buffer.slice();
    this.#taken += BigInt(bytes.length);
    this.#output.reset();
    return bytes;
  }

  /** Appends the summary and the footer, for one last `take`. */
  end(): void {
    this.#closeChunk();
    const output = this.#output;
    output.writeDataEnd({ dataSectionCrc: 0 });
    const summaryStart = this.#position;
    for (const schema of this.#schemas.values()) output.writeSchema(schema);
    for (const channel of this.#channels.values()) output.writeChannel(channel);
    output.writeStatistics(this.#statistics());
    output.writeMetadataIndex(this.#metadataIndex);
    for (const index of this.#chunkIndexes) output.writeChunkIndex(index);
    output.writeFooter({ summaryStart, summaryOffsetStart: 0n, summaryCrc: 0 });
    output.writeMagic();
  }

  #addChannel(topic: Topic): McapTypes.Channel {
    const schemaId = (this.#schemas.get(topic.schemaName) ?? this.#addSchema(topic)).id;
    const id = this.#channels.size + 1;
    const channel = { id, schemaId, topic: topic.name, messageEncoding: "json", metadata: new Map() };
    this.#channels.set(topic.name, channel);
    this.#chunk.addChannel(channel);
    return channel;
  }

  #addSchema(topic: Topic): McapTypes.Schema {
    const data = Buffer.from(JSON.stringify(topic.jsonSchema()));
    const schema = { id: this.#schemas.size + 1, name: topic.schemaName, encoding: "jsonschema", data };
    this.#schemas.set(topic.schemaName, schema);
    this.#chunk.addSchema(schema);
    return schema;
  }

  #closeChunk(): void {
    if (this.#chunk.numMessages === 0) return;
    const { buffer: records, messageStartTime, messageEndTime } = this.#chunk;
    const size = BigInt(records.length);
    const shared = { messageStartTime, messageEndTime, compression: "", uncompressedSize: size };
    const chunkStartOffset = this.#position;
    const chunkLength = this.#output.writeChunk({ ...shared, uncompressedCrc: crc32(records), records });
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of this.#chunk.indices) {
      messageIndexOffsets.set(index.channelId, this.#position);
      this.#output.writeMessageIndex(index);
    }
    this.#chunkIndexes.push({
      ...shared,
      chunkStartOffset,
      chunkLength,
      messageIndexOffsets,
      messageIndexLength: this.#position - chunkStartOffset - chunkLength,
      compressedSize: size,
    });
    this.#chunk.reset();
  }

  #statistics(): McapTypes.Statistics {
    let messageStartTime = this.#chunkIndexes[0]?.messageStartTime ?? 0n;
    let messageEndTime = messageStartTime;
    for (const chunk of this.#chunkIndexes) {
      if (chunk.messageStartTime < messageStartTime) messageStartTime = chunk.messageStartTime;
      if (chunk.messageEndTime > messageEndTime) messageEndTime = chunk.messageEndTime;
    }
    return {
      messageCount: [...this.#counts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.#schemas.size,
      channelCount: this.#channels.size,
      attachmentCount: 0,
      metadataCount: 1,
      chunkCount: this.#chunkIndexes.length,
      messageStartTime,
      messageEndTime,
      channelMessageCounts: this.#counts,
    };
  }
}
