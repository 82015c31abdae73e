import { checkAsyncProperty } from "@goshawk/testing";
import fc from "fast-check";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { FlightLogWriter } from "../src/index.ts";
import { countKinds, HEADER, madeUpFlight, readLog, scratchPaths } from "./flights.ts";

const newPath = scratchPaths();

test("LOG-3: each record is in the file or counted as dropped, and the backlog is bounded", async () => {
  await checkAsyncProperty(
    fc.tuple(fc.integer(), fc.constantFrom(60_000, 100_000, 150_000, 1e7)),
    async ([seed, queueBytes], reach) => {
      // The disk refuses everything until the folder exists.
      const folder = newPath();
      const path = join(folder, "flight.mcap");
      const records = madeUpFlight(seed, 4);
      const writer = new FlightLogWriter(path, HEADER, { queueBytes });
      for (const record of records) writer.write(record);
      mkdirSync(folder);
      const { dropped, problem } = await writer.close();

      const log = await readLog(path);
      const notes = log.records.filter((record) => record.kind === "text" && record.level === "warning");
      const kept = log.records.filter((record) => !notes.includes(record));
      const found = countKinds(kept);
      for (const [kind, total] of Object.entries(countKinds(records))) {
        expect((found[kind] ?? 0) + (dropped[kind] ?? 0)).toBe(total);
      }
      expect(JSON.stringify(kept).length).toBeLessThan(queueBytes);
      expect(log.defects).toEqual([]);
      const lost = kept.length < records.length;
      expect([problem !== undefined, notes.length > 0]).toEqual([lost, lost]);
      reach("overflow", lost);
      rmSync(folder, { recursive: true });
    },
    { runs: 16, reach: { overflow: 0.25 } },
  );
});

test("a file that cannot be made is reported once, and everything counts as dropped", async () => {
  const problems: string[] = [];
  const records = madeUpFlight(1, 1);
  let told: () => void;
  const firstProblem = new Promise<void>((resolve) => (told = resolve));
  const onProblem = (message: string) => (problems.push(message), told());
  const writer = new FlightLogWriter(join(newPath(), "flight.mcap"), HEADER, { onProblem });
  for (const record of records) writer.write(record);
  await firstProblem;
  const summary = await writer.close();
  expect(problems).toEqual([expect.stringMatching(/^Cannot write .*ENOENT.*The flight goes on\.$/)]);
  expect(summary.dropped).toEqual(countKinds(records));
  expect(summary.problem).toMatch(/is incomplete \(ENOENT.*10 replan/);
});

test("a record that cannot be encoded, or comes after the end, does not throw", async () => {
  const path = newPath();
  const writer = new FlightLogWriter(path, { ...HEADER, epoch: NaN });
  writer.write({ kind: "reset", time: NaN });
  writer.write({ kind: "reset", time: -1 });
  const summary = await writer.close();
  writer.write({ kind: "reset", time: 2 });
  expect(summary.dropped).toEqual({ reset: 1 });
  expect(await writer.close()).toBe(summary);
  expect((await readLog(path)).records).toContainEqual({ kind: "reset", time: -1 });
});

test("a process that is suspended while its log closes loses nothing", async () => {
  const path = newPath();
  const records = madeUpFlight(1, 1);
  const writer = new FlightLogWriter(path, HEADER);
  for (const record of records) writer.write(record);
  let now = performance.now();
  const clock = jest.spyOn(performance, "now").mockImplementation(() => (now += 3_600_000));
  const summary = await writer.close().finally(() => clock.mockRestore());
  expect(summary).toEqual({ dropped: {} });
  expect(countKinds((await readLog(path)).records)).toEqual(countKinds(records));
});
