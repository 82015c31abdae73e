import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { join } from "node:path";
import { countKinds, madeUpFlight, readLog, scratchPaths } from "../test/flights.ts";

const newPath = scratchPaths();

function fly(path: string, ending: "kill" | "close") {
  const command = ["--import", "tsx", join(__dirname, "busy-flight.ts"), path, ending];
  return spawnSync(process.execPath, command, { encoding: "utf8", timeout: 60_000 });
}

test("a flight killed without ever yielding leaves all but its last second", async () => {
  const path = newPath();
  expect(fly(path, "kill").signal).toBe("SIGKILL");
  const log = await readLog(path);
  expect(log.records.at(-1)!.time).toBeGreaterThanOrEqual(29);
  expect(log.records).toEqual(madeUpFlight(1, 30).slice(0, log.records.length));
  expect(log.defects).toEqual(["The log was cut off before the flight closed it."]);
});

test("on a full disk the flight ends normally and says what was lost", () => {
  const { status, stdout } = fly("/dev/full", "close");
  expect(status).toBe(0);
  const dropped = countKinds(madeUpFlight(1, 30));
  expect(JSON.parse(stdout)).toEqual({
    dropped,
    problem: expect.stringContaining("no space left on device"),
  });
});

test("a disk that stops answering holds up neither the flight nor the exit", () => {
  const path = newPath();
  execFileSync("mkfifo", [path]);
  const neverRead = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const { status, stdout } = fly(path, "close");
  closeSync(neverRead);
  expect(status).toBe(0);
  expect(JSON.parse(stdout).problem).toMatch(/the disk stopped answering.*dropped \d+/);
});
