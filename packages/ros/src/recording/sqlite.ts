import { existsSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { copyFile, chmod, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Database } from "node-sqlite3-wasm";
import { topicOf, type RawMessage } from "../wire.ts";

/** The messages of a `.db3`, given by its path or, if that is compressed, by its content. */
export async function* sqliteMessages(
  source: string | AsyncIterable<Uint8Array>,
): AsyncGenerator<RawMessage> {
  const { default: sqlite } = await import("node-sqlite3-wasm");
  // The library writes a lock beside what it opens, and the recording's folder is not ours to write in.
  const scratch = mkdtempSync(join(tmpdir(), "goshawk-db3-"));
  const clear = (): void => rmSync(scratch, { recursive: true, force: true });
  const path = join(scratch, "bag.db3");
  let database: Database | undefined;
  try {
    await (typeof source === "string" ? link(source, path) : writeFile(path, source));
    database = new sqlite.Database(path, { readOnly: true });
    // The first reads a write-ahead log without shared memory, and the second a file that was cut short.
    database.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA writable_schema = ON");
    const channels = channelsOf(database);
    // An open file needs no name, so a replay that is interrupted leaves nothing behind.
    if (process.platform !== "win32") clear();
    const rows = database.prepare("SELECT topic_id, data FROM messages ORDER BY id");
    try {
      for (const { topic_id, data } of rows.iterate()) {
        const channel = channels.get(topic_id);
        if (channel && ArrayBuffer.isView(data)) yield { ...channel, bytes: data };
      }
    } finally {
      rows.finalize();
    }
  } finally {
    database?.close();
    clear();
  }
}

async function link(original: string, path: string): Promise<void> {
  symlinkSync(resolve(original), path);
  // A recorder that was killed leaves its last messages in the log.
  if (!existsSync(`${original}-wal`)) return;
  await copyFile(`${original}-wal`, `${path}-wal`);
  await chmod(`${path}-wal`, 0o600);
}

function channelsOf(database: Database): Map<unknown, Omit<RawMessage, "bytes">> {
  const tables = database.all(
    "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name IN ('topics', 'messages')",
  );
  if (tables.length < 2)
    throw new Error("this SQLite database is no ROS 2 bag: it lacks topics and messages");
  const rows = database.all("SELECT id, name, type, serialization_format FROM topics");
  return new Map(
    rows.map(({ id, name, type, serialization_format }) => [
      id,
      { topic: topicOf(String(name), String(type)), encoding: String(serialization_format) },
    ]),
  );
}
