import { InputError } from "@goshawk/input";
import { checkAsyncProperty, real } from "@goshawk/testing";
import { McapWriter, TempBuffer } from "@mcap/core";
import fc from "fast-check";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openFlightLog } from "../src/index.ts";
import { HEADER, madeUpFlight, withMovers, openIndexed, readLog, scratchPaths, writeLog } from "./flights.ts";

const newPath = scratchPaths();
const SAMPLE = join(__dirname, "format-1.mcap");

test("LOG-1: every record reads back exactly and in order", async () => {
  const cases = fc.tuple(fc.integer(), fc.integer({ min: 0, max: 3 }), fc.constantFrom(0, 5e6));
  await checkAsyncProperty(
    cases,
    async ([seed, seconds, offset], reach) => {
      const path = newPath();
      const records = withMovers(madeUpFlight(seed, seconds, offset), seed);
      expect(await writeLog(path, records)).toEqual({ dropped: {} });
      expect(await readLog(path)).toEqual({ header: HEADER, records, defects: [] });
      reach("far away, in several chunks", offset > 0 && seconds > 0);
      rmSync(path);
    },
    { runs: 20, reach: { "far away, in several chunks": 0.05 } },
  );
});

test("LOG-2: a log cut anywhere opens up to its last second", async () => {
  const [whole, path] = [newPath(), newPath()];
  const records = madeUpFlight(1, 3);
  await writeLog(whole, records);
  const bytes = readFileSync(whole);
  const start = bytes.indexOf("/goshawk/world");
  const text = bytes.toString("latin1");
  await checkAsyncProperty(
    fc.tuple(real(0, 1), fc.constantFrom("nothing", 0x00, 0xff, 0x06)),
    async ([share, tail], reach) => {
      const cut = start + Math.floor(share * (bytes.length - 1 - start));
      const debris = tail === "nothing" ? [] : [Buffer.alloc(4096, tail)];
      writeFileSync(path, Buffer.concat([bytes.subarray(0, cut), ...debris]));
      const log = await readLog(path);
      const lastTime = Number([...text.slice(0, cut).matchAll(/\{"time":([\d.]+)/g)].at(-1)?.[1] ?? 0);
      expect(log.records.map(({ kind, time }) => kind + time)).toEqual(
        records.slice(0, log.records.length).map(({ kind, time }) => kind + time),
      );
      expect(log.records.length).toBeGreaterThanOrEqual(
        records.filter(({ time }) => time < lastTime - 1).length,
      );
      expect(log.defects).toEqual([expect.stringMatching(/cut off|damaged/)]);
      reach("debris after more than a second", lastTime > 1 && debris.length > 0);
    },
    { runs: 60, reach: { "debris after more than a second": 0.1 } },
  );
});

test("the stored log of format 1 still opens", async () => {
  expect(await readLog(SAMPLE)).toEqual({ header: HEADER, records: madeUpFlight(7, 0.2), defects: [] });
  expect((await openIndexed(SAMPLE)).statistics?.metadataCount).toBe(1);
});

test("a record with NaN is skipped and counted, and infinities do no harm", async () => {
  const path = newPath();
  const flight = madeUpFlight(1, 1);
  const vehicle = flight.find((record) => record.kind === "vehicle")!;
  const replan = flight.filter((record) => record.kind === "replan").find(({ report }) => report.options[0])!;
  const options = [{ ...replan.report.options[0], cost: { jerk: Infinity, velocity: 1, distance: 2 } }];
  await writeLog(path, [
    { ...vehicle, position: [NaN, 0, 0] },
    { ...vehicle, clearance: Infinity },
    { ...replan, report: { ...replan.report, options } },
  ]);
  const log = await readLog(path);
  expect(log.records).toMatchObject([
    { position: vehicle.position },
    { report: { options: [{ cost: { jerk: Number.MAX_VALUE } }] } },
  ]);
  expect(log.records[0]).not.toHaveProperty("clearance");
  expect(log.defects).toEqual(["Records skipped for invalid values, such as NaN: 1."]);
});

async function foreignMcap() {
  const writable = new TempBuffer();
  const writer = new McapWriter({ writable });
  await writer.start({ profile: "ros2", library: "other" });
  await writer.end();
  return writable.get();
}

function withVersion(version: string) {
  const bytes = readFileSync(SAMPLE);
  bytes.write(version, bytes.indexOf("formatVersion") + "formatVersion".length + 4);
  return bytes;
}

test.each([
  ["a CSV file", () => "t,x,y,z\n0,0,0,1\n", /is not a flight log/],
  ["an empty file", () => "", /holds no flight/],
  ["half a header", () => readFileSync(SAMPLE).subarray(0, 50), /holds no flight/],
  ["another program's MCAP", foreignMcap, /an MCAP file, but not a flight log/],
  ["a newer format", () => withVersion("2"), /format 2.*up to format 1/],
  ["a version that is no number", () => withVersion("x"), /damaged header/],
])("%s is refused", async (_, contents, message) => {
  const path = newPath();
  writeFileSync(path, await contents());
  await expect(openFlightLog(path)).rejects.toThrow(message);
  await expect(openFlightLog(path)).rejects.toBeInstanceOf(InputError);
});

test("a missing file and a folder are refused by name", async () => {
  await expect(openFlightLog("absent.mcap")).rejects.toThrow(
    "Cannot read absent.mcap: there is no such file.",
  );
  await expect(openFlightLog(__dirname)).rejects.toThrow("it is a folder");
});
