import { FlightLogWriter, type LogRecord } from "@goshawk/flight-log";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { COLOR } from "../src/page/palette.ts";
import { fusion, replan, vehicle } from "../test/records.ts";
import * as web from "./browser.ts";

const folder = web.scratchFolder();
const open = web.useBrowser();
const out = join(folder, "flight");
const report = join(out, "report.html");
const readSummary = () => JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
let printed: string;

beforeAll(async () => {
  const { status, stdout, stderr } = await web.simulate("fly", ...web.pillarFlight(folder), "--out", out);
  expect([status, stderr]).toEqual([0, ""]);
  printed = stdout;
});

test("fly ends by naming its report, which carries the libraries' licences", () => {
  expect(printed.trimEnd().endsWith(report)).toBe(true);
  expect(readFileSync(report, "utf8")).toMatch(/three\.js authors[^]*Permission is[^]*Leon Sorokin/);
});

test("the scene draws, scrubbing and playing move the vehicle, and names stay text", async () => {
  const page = await open(report, { hash: "#camera=top" });
  const { distance, flightTime } = readSummary();
  expect(await page.locator("header").innerText()).toMatch(new RegExp(`reached[^]*${distance.toFixed(1)} m`));
  expect(await page.locator(".models li").allTextContents()).toEqual([web.HOSTILE_NAME]);
  expect(await page.locator("b:not(.numbers b, .verdict b)").count()).toBe(0);
  expect(await page.locator(".plot:not(.empty) canvas").count()).toBe(6);

  const atGoal = await web.findColor(page, COLOR.vehicle, 4);
  await web.scrubTo(page, 0);
  const atStart = await web.findColor(page, COLOR.vehicle, 4);
  expect(atGoal.x - atStart.x).toBeGreaterThan(100);
  await web.scrubTo(page, 2);
  const row = readFileSync(join(out, "trajectory.csv"), "utf8").split("\n")[201].split(",").map(Number);
  expect([2, ...(await web.vehiclePosition(page))]).toEqual(
    row.slice(0, 4).map((value) => expect.closeTo(value, 1)),
  );

  await page.locator(".u-over").first().click();
  await web.nextFrame(page);
  const time = async () => parseFloat(await page.locator(".readout").innerText());
  expect(await time()).toBeCloseTo(flightTime / 2, 0);
  await page.getByLabel("Playback speed").selectOption("5");
  await page.getByLabel("Play", { exact: true }).click();
  await page.locator(".readout", { hasText: flightTime.toFixed(2) }).waitFor();
  expect((await web.vehiclePosition(page))[0]).toBeCloseTo(6, 0);
});

test("a cut-off log makes a report that says so, and fits a phone", async () => {
  const bytes = readFileSync(join(out, "flight.mcap"));
  writeFileSync(join(folder, "cut.mcap"), bytes.subarray(0, Math.floor(0.7 * bytes.length)));
  const { status, stdout, stderr } = await web.simulate("report", join(folder, "cut.mcap"));
  expect([status, stdout.trim(), stderr]).toEqual([
    0,
    join(folder, "cut.html"),
    expect.stringContaining("cut off"),
  ]);
  const page = await open(stdout.trim(), { width: 360 });
  expect(await page.locator("header").innerText()).toMatch(/unfinished[^]*cut off/);
  expect(await web.overflowsSideways(page)).toBe(false);
});

test("a file that is no log is refused with status 2", async () => {
  const { status, stderr } = await web.simulate("report", join(out, "trajectory.csv"));
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^error: .*trajectory.csv is not a flight log.*\n$/),
  ]);
});

/** As the agent would write it: no true world, no clearance, a clock that starts late. */
async function reportOfMadeUpFlight(east: number) {
  const at = (x: number, y: number) => [east + x, y - east, 1] as const;
  const option = (side: number, distance: number) => ({
    path: [at(0, 0), at(2, 3 * side), at(9, 5 * side)],
    jerkPart: [at(0, 0), at(2, side)],
    velocityPart: [at(2, side), at(5, 2 * side)],
    distancePart: [at(5, 2 * side), at(9, 2 * side)],
    rejected: [{ end: at(1, -4 * side), cause: "unknown" }],
    cost: { jerk: 1, velocity: 2, distance },
  });
  const wall = Array.from({ length: 900 }, (_, n) => [
    10 * east + 40,
    (n % 30) - 15 - 10 * east,
    10 + Math.floor(n / 30),
  ]);
  const records: LogRecord[] = [
    vehicle(500, at(0, 0)),
    fusion(501, wall.flat()),
    replan(501, { start: at(0, 0), options: [option(1, 7.5), option(-1, 4.25)], chosen: 1 }),
    replan(502, { start: at(1, 0), chosen: undefined, failure: `no path past ${web.HOSTILE_NAME}` }),
    vehicle(503, at(3, 0)),
  ];
  const path = join(folder, `agent-${east}.mcap`);
  const log = new FlightLogWriter(path, { source: "agent", title: web.HOSTILE_NAME, settings: {} });
  for (const record of records) log.write(record);
  await log.close();
  return open((await web.simulate("report", path)).stdout.trim(), { hash: "#t=1.5&camera=chase" });
}

test("a replan is drawn and explained, and the same 5,000 km from the origin", async () => {
  const colors = [
    COLOR.jerkPart,
    COLOR.velocityPart,
    COLOR.distancePart,
    COLOR.previousPath,
    COLOR.danger,
    COLOR.mapHigh,
  ];
  const survey = (page) => Promise.all(colors.map((color) => web.findColor(page, color, 24)));
  const near = await survey(await reportOfMadeUpFlight(0));
  const page = await reportOfMadeUpFlight(5e6);
  const far = await survey(page);
  for (const { count } of near) expect(count).toBeGreaterThan(10);
  expect(far.map(({ x, y }) => [x, y])).toEqual(
    near.map(({ x, y }) => [expect.closeTo(x, 0), expect.closeTo(y, 0)]),
  );

  expect(await page.locator(".replan").innerText()).toMatch(
    /previous path[^]*10\.50[^]*7\.25[^]*2 through unseen/,
  );
  await page.getByRole("button", { name: "Map" }).click();
  expect((await web.findColor(page, COLOR.mapHigh, 24)).count).toBeLessThan(far[5].count / 10);
  await page.getByRole("button", { name: "Next failure" }).click();
  await page.getByText(`Failed: no path past ${web.HOSTILE_NAME}.`).waitFor();
  expect(await web.vehiclePosition(page)).toEqual([5e6 + 2, -5e6, 1]);
});

test("a campaign's page has the table, the paths, and each failure's command and report", async () => {
  const campaign = join(folder, "campaign");
  await web.simulate(
    "campaign",
    ...web.pillarFlight(folder),
    "--seeds",
    "0-1",
    "--timeout",
    "0.5",
    "--jobs",
    "1",
    "--out",
    campaign,
  );
  const page = await open(join(campaign, "campaign.html"), { width: 360 });
  expect(await page.locator("tbody").innerText()).toMatch(/0 of 2[^]*2 timeout/);
  expect(await page.locator("polyline").count()).toBe(2);
  expect(await page.locator(".failure pre").last().innerText()).toMatch(/ fly .*pillar\.world.*--seed[ =]1/);
  const link = await page.locator(".failure a").first().getAttribute("href");
  expect(readFileSync(join(campaign, decodeURIComponent(link!)), "utf8")).toContain('id="replay"');
  expect(await web.overflowsSideways(page)).toBe(false);
});
