import { openFlightLog } from "@goshawk/flight-log";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import * as web from "./browser.ts";

const folder = web.scratchFolder();
const open = web.useBrowser();

async function startWatching(out: string) {
  const flight = web.startSimulator("fly", ...web.pillarFlight(folder), "--out", out, "--watch");
  await once(flight.child.stderr, "data");
  return { ...flight, url: /http:\S+/.exec(flight.output.stderr)![0] };
}

async function request(url: string, headers = {}) {
  const [response] = await once(get(url, { headers }), "response");
  return response;
}

test("--watch shows the flight live on loopback, no faster than real time", async () => {
  const out = join(folder, "watched");
  const { url, ended } = await startWatching(out);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await request(`${url}events`, { host: "rebound.example" })).resume().statusCode).toBe(403);
  expect((await request(`${url}flight.mcap`)).resume().statusCode).toBe(404);

  const page = await open(url);
  await page.locator(".badge", { hasText: "live" }).waitFor();
  await page.locator(".badge", { hasText: "reached" }).waitFor({ timeout: 120_000 });
  expect((await ended).status).toBe(0);
  expect((await web.vehiclePosition(page))[0]).toBeCloseTo(6, 0);
  await web.scrubTo(page, 0);
  expect(await web.vehiclePosition(page)).toEqual([0, 0, 1]);
  expect(JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).realTimeFactor).toBeLessThan(1.05);
});

test("a killed fly leaves its log in the output folder", async () => {
  const out = join(folder, "killed");
  const { url, child, ended } = await startWatching(out);
  let events = "";
  for await (const text of await request(`${url}events`)) {
    if ((events += text).includes('"vehicle","time":2,')) break;
  }
  child.kill("SIGKILL");
  await ended;
  const log = await openFlightLog(join(out, "flight.mcap"));
  let last = 0;
  for await (const { time } of log.records) last = time;
  expect(last).toBeGreaterThanOrEqual(1);
  expect(log.defects).toEqual([expect.stringContaining("cut off")]);
});

test("with no room for the log, the flight and its report are whole", async () => {
  const out = join(folder, "full");
  mkdirSync(out);
  symlinkSync("/dev/full", join(out, "flight.mcap"));
  const { status, stderr } = await web.simulate("fly", ...web.pillarFlight(folder), "--out", out);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/incomplete.*no space left.*dropped/)]);
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain('id="replay"');
});
