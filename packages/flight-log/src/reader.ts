import { InputError } from "@goshawk/input";
import { McapStreamReader, MCAP_MAGIC, type McapTypes } from "@mcap/core";
import { createReadStream } from "node:fs";
import { z } from "zod";
import type { LogHeader, LogRecord } from "./records.ts";
import { FORMAT_VERSION, HEADER_NAME, storedSchemas, TOPIC_PREFIX } from "./stored.ts";

export interface FlightLog {
  readonly header: LogHeader;
  /** In the order written, without sensor frames. It can be read once, and never throws for a damaged file. */
  readonly records: AsyncIterable<LogRecord>;
  /** What is wrong with the file, in sentences. Complete once `records` has been read to its end. */
  readonly defects: readonly string[];
}

type McapRecords = AsyncGenerator<McapTypes.TypedMcapRecord, void>;

const FILE_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

const headerSchema = z.object({
  source: z.string(),
  title: z.string(),
  epoch: z.coerce.number(),
  settings: z.string().transform(parseJson).pipe(z.looseObject({})),
});

/** Throws an `InputError` unless the file starts as a flight log of a known version. */
export async function openFlightLog(path: string): Promise<FlightLog> {
  const defects: string[] = [];
  const source = mcapRecords(path, defects);
  try {
    return { header: await readHeader(path, source), records: flightRecords(source, defects), defects };
  } catch (error) {
    await source.return();
    throw error;
  }
}

async function readHeader(path: string, source: McapRecords): Promise<LogHeader> {
  await source.next();
  const { value: record } = await source.next();
  if (!record)
    throw new InputError(`${path} holds no flight: it is empty, or breaks off before the first record.`);
  if (record.type !== "Metadata" || record.name !== HEADER_NAME) {
    throw new InputError(`${path} is an MCAP file, but not a flight log as Goshawk wrote it.`);
  }
  const version = Number(record.metadata.get("formatVersion"));
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `${path} has log format ${version}, and this Goshawk reads up to format ${FORMAT_VERSION}. Update Goshawk.`,
    );
  }
  const header = headerSchema.safeParse(Object.fromEntries(record.metadata));
  if (!header.success || !(version >= 1)) throw new InputError(`${path} has a damaged header.`);
  return header.data;
}

/** Every record up to the first that is cut off or fails its checksum. */
async function* mcapRecords(path: string, defects: string[]): McapRecords {
  const reader = new McapStreamReader();
  let offset = 0;
  try {
    for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 }) as AsyncIterable<Buffer>) {
      if (offset === 0 && MCAP_MAGIC.some((byte, i) => i < piece.length && byte !== piece[i])) {
        throw new InputError(`${path} is not a flight log: it does not start as an MCAP file does.`);
      }
      offset += piece.length;
      reader.append(piece);
      for (let record; (record = reader.nextRecord());) yield record;
    }
    if (!reader.done()) defects.push("The log was cut off before the flight closed it.");
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    if (offset === 0) throw new InputError(`Cannot read ${path}: ${FILE_ERRORS[code] ?? message}.`);
    defects.push("The log is damaged, and was read up to the damage.");
  }
}

async function* flightRecords(source: McapRecords, defects: string[]): AsyncGenerator<LogRecord> {
  const kinds = new Map<number, LogRecord["kind"]>();
  let skipped = 0;
  for await (const record of source) {
    if (record.type === "Channel" && record.topic.startsWith(TOPIC_PREFIX)) {
      const kind = record.topic.slice(TOPIC_PREFIX.length);
      if (Object.hasOwn(storedSchemas, kind)) kinds.set(record.id, kind as LogRecord["kind"]);
    }
    if (record.type !== "Message") continue;
    const kind = kinds.get(record.channelId);
    if (!kind) continue;
    const stored = storedSchemas[kind].safeParse(parseJson(Buffer.from(record.data).toString()));
    if (stored.success) yield { kind, ...stored.data } as LogRecord;
    else skipped++;
  }
  if (skipped > 0) defects.push(`Records skipped for invalid values, such as NaN: ${skipped}.`);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
