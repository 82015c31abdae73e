import { compress, isLoaded } from "@foxglove/wasm-zstd";
import { rotate } from "@goshawk/geometry";
import { checkAsyncProperty } from "@goshawk/testing";
import fc from "fast-check";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Database } from "node-sqlite3-wasm";
import { openRecording } from "../src/index.ts";
import { mcapOf } from "./mcap-file.ts";
import { cameraInfo, image, odometry, transform, type Message } from "./messages.ts";

const root = mkdtempSync(join(tmpdir(), "goshawk-rosbag2-"));
beforeAll(() => isLoaded);
afterAll(() => rmSync(root, { recursive: true }));

/** The tables of rosbag2's SQLite storage. The database is left open. */
function record(path: string, messages: readonly Message[], journal = "MEMORY") {
  const database = new Database(path);
  database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = ${journal}; PRAGMA synchronous = OFF;
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB)`);
  const names = messages.map(({ topic }) => topic.name);
  messages.forEach(({ topic, bytes }, index) => {
    const id = names.indexOf(topic.name);
    if (id === index)
      database.run("INSERT INTO topics VALUES (?, ?, ?, 'cdr')", [
        id,
        topic.name,
        topic.type.replace("/", "/msg/"),
      ]);
    database.run("INSERT INTO messages VALUES (NULL, ?, ?, ?)", [id, index, bytes]);
  });
  return database;
}

/** A camera that faces backward, with its mounting and its calibration told once. */
const LATCHED = [
  transform("cdr", 0, "base_link", "camera_optical", [0, 0, 0, -0.5, -0.5, 0.5, 0.5]),
  cameraInfo("cdr"),
];
const stepAt = (time: number) => [odometry("cdr", time, [time, 0, 0, 0, 0, 0, 1]), image("cdr", { time })];

/** A bag with one frame in each file. */
async function writeBag({ storage = "mcap", compression = "none", count = 3, metadata = "relative" }) {
  const folder = mkdtempSync(join(root, "my bag "));
  const names: string[] = [];
  for (let part = 0; part < count; part++) {
    const plain = [...(part === 0 ? LATCHED : []), ...stepAt(part + 1)];
    const messages = plain.map((one) =>
      compression === "message" ? { ...one, bytes: compress(one.bytes) } : one,
    );
    const path = join(folder, `walk_${part}.${storage}`);
    if (storage === "db3") record(path, messages).close();
    else writeFileSync(path, await mcapOf(messages));
    names.push(`walk_${part}.${storage}${compression === "file" ? ".zstd" : ""}`);
    if (compression !== "file") continue;
    writeFileSync(`${path}.zstd`, compress(readFileSync(path)));
    rmSync(path);
  }
  const list = names.map((name) => `    - ${metadata === "prefixed" ? "walk/" : ""}${name}\r\n`).join("");
  if (metadata !== "lost")
    writeFileSync(
      join(folder, "metadata.yaml"),
      `\ufeffrosbag2_bagfile_information:\r\n  relative_file_paths:\r\n${list}`,
    );
  return { folder, files: names.map((name) => join(folder, name)) };
}

/** Each frame as its place along x and the way that it faces. */
async function read(path: string) {
  const problems: string[] = [];
  const frames: number[][] = [];
  for await (const { frame } of (await openRecording(path, {}, (problem) => problems.push(problem))).frames())
    frames.push([frame.pose.position[0], Math.round(rotate(frame.pose.orientation, [1, 0, 0])[0])]);
  return { frames, problems };
}

const backward = (...places: number[]) => places.map((x) => [x, -1]);

test("ROS-10: a ROS 2 bag gives the same frames in any storage and compression, however it is split or named", async () => {
  const cases = fc.record({
    storage: fc.constantFrom("mcap", "db3"),
    compression: fc.constantFrom("none", "file", "message"),
    count: fc.constantFrom(1, 2, 3, 11),
    metadata: fc.constantFrom("relative", "prefixed", "lost"),
    given: fc.constantFrom("folder", "metadata", "last file"),
  });
  await checkAsyncProperty(
    cases,
    async ({ given, ...layout }, reach) => {
      const { folder, files } = await writeBag(layout);
      const before = readdirSync(folder);
      const byMetadata = given === "metadata" && layout.metadata !== "lost";
      const path =
        given === "last file" ? files.at(-1)! : byMetadata ? join(folder, "metadata.yaml") : folder;
      const all = backward(...files.map((_, part) => part + 1));
      expect(await read(path)).toEqual({ frames: given === "last file" ? all.slice(-1) : all, problems: [] });
      expect(readdirSync(folder)).toEqual(before);
      reach("a later part", given === "last file" && layout.count > 1);
      reach("a compressed database", layout.storage === "db3" && layout.compression === "file");
      reach("no metadata", layout.metadata === "lost" && given !== "last file");
    },
    { runs: 40, reach: { "a later part": 0.1, "a compressed database": 0.05, "no metadata": 0.1 } },
  );
});

test("a folder without metadata is read by number, and a part that is lost or damaged is named", async () => {
  const { folder, files } = await writeBag({ count: 11, metadata: "lost" });
  expect((await read(folder)).frames.map(([x]) => x)).toEqual(files.map((_, part) => part + 1));
  const listed = await writeBag({ count: 4, compression: "file" });
  rmSync(listed.files[1]);
  truncateSync(listed.files[3], 30);
  expect(await read(listed.folder)).toEqual({
    frames: backward(1, 3),
    problems: [/missing: walk_1.mcap.zstd$/, /walk_3.mcap.zstd: its zstd data is damaged/].map(
      expect.stringMatching,
    ),
  });
});

test("a later part that is alone says that the mounting is the default", async () => {
  const path = join(root, "alone_4.mcap");
  writeFileSync(path, await mcapOf([cameraInfo("cdr"), ...stepAt(1), ...stepAt(2)]));
  expect((await read(path)).problems).toEqual([expect.stringMatching(/^the default mount is used/)]);
});

test("a database whose recorder was killed is read with its log, or up to the cut", async () => {
  const messages = [...LATCHED, ...Array.from({ length: 60 }, (_, step) => stepAt(step + 1)).flat()];
  const recorder = record(join(root, "open.db3"), messages, "WAL");
  for (const suffix of ["", "-wal"])
    cpSync(join(root, `open.db3${suffix}`), join(root, `killed.db3${suffix}`));
  recorder.close();
  expect((await read(join(root, "killed.db3"))).frames).toHaveLength(60);
  truncateSync(join(root, "open.db3"), 40_000);
  const { frames, problems } = await read(join(root, "open.db3"));
  expect(frames.length).toBeGreaterThan(20);
  expect(problems).toEqual([expect.stringMatching(/only the first \d+ messages/)]);
});

test("what is no bag is refused with the cause", async () => {
  const folder = join(root, "other");
  mkdirSync(folder);
  await expect(read(folder)).rejects.toThrow("no .mcap, .db3 or .bag file is in it");
  writeFileSync(join(folder, "metadata.yaml"), "camera: {");
  await expect(read(join(folder, "metadata.yaml"))).rejects.toThrow("is not a ROS 2 bag's metadata");
  const database = new Database(join(folder, "notes.db3"));
  database.exec("CREATE TABLE notes(text)");
  database.close();
  await expect(read(folder)).rejects.toThrow("no ROS 2 bag");
  writeFileSync(join(folder, "walk.mcap"), "");
  await expect(read(folder)).rejects.toThrow("several recordings; choose one: notes.db3, walk.mcap");
});
