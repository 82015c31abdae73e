import type { SensorFrame } from "@goshawk/geometry";
import { z } from "zod";
import { DiskQueue } from "./disk-queue.ts";
import { ActorFrames, foxgloveMessages } from "./foxglove.ts";
import { McapEncoder, type Topic } from "./mcap-encoder.ts";
import type { LogHeader, LogRecord } from "./records.ts";
import { FORMAT_VERSION, HEADER_NAME, storedSchemas, TOPIC_PREFIX, toStored } from "./stored.ts";

export interface WriterOptions {
  /** Told once about each kind of trouble. */
  readonly onProblem?: (message: string) => void;
  /** How much may wait for the disk before records are dropped; 64 MiB by default. */
  readonly queueBytes?: number;
}

export interface WriterSummary {
  /** How many records of each kind are not in the file. */
  readonly dropped: Readonly<Record<string, number>>;
  /** What went wrong, as a sentence; absent if the log is whole. */
  readonly problem?: string;
}

type Entry = LogRecord | SensorFrame;
type Counts = Record<string, number>;

const FLUSH_SECONDS = 0.25;
const CHUNK_BYTES = 1 << 20;

/** Frames give way first, and the few words that explain a flight last. */
const QUEUE_SHARE: Partial<Record<Entry["kind"], number>> = {
  depth: 0.5,
  cloud: 0.5,
  vehicle: 0.9,
  setpoint: 0.9,
  fusion: 0.9,
  replan: 0.9,
  movers: 0.9,
};

const CONFIGURATION = ownTopic("configuration", z.object({ json: z.string() }));
const TOPICS = Object.fromEntries(
  Object.entries(storedSchemas).map(([kind, schema]) => [kind, ownTopic(kind, schema)]),
);

/** Writes a flight to an MCAP file without ever making the flight wait. */
export class FlightLogWriter {
  readonly #path: string;
  readonly #epoch: number;
  readonly #options: WriterOptions;
  readonly #encoder: McapEncoder;
  readonly #disk: DiskQueue;
  readonly #timer: NodeJS.Timeout;
  readonly #actors = new ActorFrames();
  readonly #told = new Set<string>();
  readonly #dropped: Counts = {};
  /** The records of each chunk that the disk has yet to take, by the offset at which it ends. */
  #waiting: { readonly end: number; readonly counts: Counts }[] = [];
  #unflushed: Counts = {};
  #unannounced: Counts = {};
  #unpublishedSettings: string | undefined;
  #time = 0;
  #flushedAt = { wall: performance.now(), flight: 0 };
  #closing: Promise<WriterSummary> | undefined;

  constructor(path: string, header: LogHeader, options: WriterOptions = {}) {
    this.#path = path;
    this.#epoch = Number.isFinite(header.epoch) ? Number(header.epoch) : 0;
    this.#options = options;
    this.#unpublishedSettings = JSON.stringify(header.settings);
    const { source, title } = header;
    const fields = { formatVersion: `${FORMAT_VERSION}`, source, title, epoch: `${this.#epoch}` };
    const metadata = new Map(Object.entries({ ...fields, settings: this.#unpublishedSettings }));
    this.#encoder = new McapEncoder({ name: HEADER_NAME, metadata });
    this.#disk = new DiskQueue(path);
    this.#flush();
    this.#timer = setInterval(() => this.#flush(), FLUSH_SECONDS * 1000).unref();
  }

  /** Never blocks or throws, and keeps no reference to the record. */
  write(record: LogRecord | SensorFrame): void {
    if (this.#closing) return;
    try {
      if (!this.#hasRoom(QUEUE_SHARE[record.kind] ?? 1)) {
        this.#drop(record, `The disk is not keeping up with ${this.#path}, so records are being dropped.`);
      } else {
        this.#encode(record);
        count(this.#unflushed, record.kind, 1);
      }
    } catch (error) {
      this.#drop(record, `A ${record.kind} record could not be logged: ${(error as Error).message}`);
    }
    if (this.#isFlushDue()) this.#flush();
  }

  /** Ends the file. Never rejects; gives up on a disk that makes no progress for 5 s. */
  close(): Promise<WriterSummary> {
    return (this.#closing ??= this.#finish());
  }

  async #finish(): Promise<WriterSummary> {
    clearInterval(this.#timer);
    this.#announceDrops();
    this.#flush();
    this.#encoder.end();
    this.#flush();
    await this.#disk.close();
    const { written, pushed } = this.#disk;
    const dropped = this.#dropped;
    for (const { counts } of this.#waiting.filter(({ end }) => end > written)) {
      for (const [kind, number] of Object.entries(counts)) count(dropped, kind, number);
    }
    const cause = this.#disk.failure() || (written < pushed ? "the disk stopped answering" : "");
    const losses = describe(dropped);
    if (!cause && !losses) return { dropped };
    const problem = `${this.#path} is incomplete${cause && ` (${cause})`}${losses && `; dropped ${losses}`}.`;
    return { dropped, problem };
  }

  #hasRoom(share: number): boolean {
    const queued = this.#disk.pushed - this.#disk.written + this.#encoder.pendingBytes;
    return queued < share * (this.#options.queueBytes ?? 64 << 20);
  }

  #encode(record: Entry): void {
    const logTime = nanoseconds(this.#epoch, record.time);
    this.#time = record.time;
    if (this.#unpublishedSettings !== undefined) {
      this.#encoder.add(CONFIGURATION, logTime, { json: this.#unpublishedSettings });
      this.#unpublishedSettings = undefined;
    }
    const messages = [...foxgloveMessages(record, logTime), ...this.#actors.messagesAt(record, logTime)];
    if (record.kind !== "depth" && record.kind !== "cloud") {
      this.#encoder.add(TOPICS[record.kind], logTime, toStored(record));
    }
    for (const [topic, message] of messages) this.#encoder.add(topic, logTime, message);
  }

  /** Both clocks count: a simulation outruns the wall clock, and a paused one falls behind it. */
  #isFlushDue(): boolean {
    return (
      this.#encoder.pendingBytes > CHUNK_BYTES ||
      this.#time - this.#flushedAt.flight > 2 * FLUSH_SECONDS ||
      performance.now() - this.#flushedAt.wall > FLUSH_SECONDS * 1000
    );
  }

  #flush(): void {
    this.#flushedAt = { wall: performance.now(), flight: this.#time };
    const failure = this.#disk.failure();
    if (failure) this.#tell(`Cannot write ${this.#path} (${failure}). The flight goes on.`);
    if (this.#hasRoom(0.5)) this.#announceDrops();
    const bytes = this.#encoder.take();
    if (bytes.length === 0) return;
    this.#disk.push(bytes);
    const { written, pushed } = this.#disk;
    this.#waiting = this.#waiting.filter(({ end }) => end > written);
    this.#waiting.push({ end: pushed - this.#encoder.trailingIndexBytes, counts: this.#unflushed });
    this.#unflushed = {};
  }

  #drop(record: Entry, why: string): void {
    count(this.#dropped, record.kind, 1);
    count(this.#unannounced, record.kind, 1);
    this.#tell(why);
  }

  /** A gap is noted in the log itself, for whoever reads it later. */
  #announceDrops(): void {
    const losses = describe(this.#unannounced);
    if (!losses) return;
    this.#unannounced = {};
    this.#encode({ kind: "text", time: this.#time, level: "warning", message: `The log dropped ${losses}.` });
  }

  #tell(message: string): void {
    if (this.#told.has(message)) return;
    this.#told.add(message);
    this.#options.onProblem?.(message);
  }
}

function ownTopic(kind: string, schema: z.ZodType): Topic {
  return {
    name: TOPIC_PREFIX + kind,
    schemaName: `goshawk.v${FORMAT_VERSION}.${kind}`,
    jsonSchema: () => z.toJSONSchema(schema, { io: "input", target: "draft-7" }),
  };
}

function nanoseconds(epoch: number, time: number): bigint {
  if (!Number.isFinite(time)) throw new RangeError(`its time is ${time}`);
  const sum = BigInt(Math.round(epoch * 1e9)) + BigInt(Math.round(time * 1e9));
  return sum < 0n ? 0n : sum;
}

function count(counts: Counts, kind: string, number: number): void {
  counts[kind] = (counts[kind] ?? 0) + number;
}

function describe(counts: Counts): string {
  const parts = Object.entries(counts).map(([kind, number]) => `${number} ${kind}`);
  return parts.length === 0 ? "" : `${parts.join(", ")} records`;
}
