import { readLayer, resolveConfig } from "@goshawk/config";
import { parse } from "csv-parse/sync";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expectJsonLike, fieldsOf, ROOT, SAMPLES } from "./samples.ts";

const folder = mkdtempSync(join(tmpdir(), "samples-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(app, words, ...more) {
  const command = [join(ROOT, "tools/workspace/src/launch.mjs"), app, ...words.split(" "), ...more];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd: SAMPLES, encoding: "utf8" });
  if (status !== 0) throw new Error(`${words} ended with ${status}: ${stderr}`);
}

/** The sample's columns come first and in their order, and hold the same types. */
function expectTableLike(name) {
  const [stored, fresh] = [SAMPLES, folder].map((base) =>
    parse(readFileSync(join(base, name)), { cast: true }),
  );
  const typed = ([header, row]) => header.map((column, index) => `${column}: ${typeof row[index]}`);
  expect(typed(fresh).slice(0, stored[0].length)).toEqual(typed(stored));
}

test("a field's type and place are part of its name", () => {
  expect(fieldsOf({ a: { b: 1, c: null }, d: [{ e: "" }], settings: { f: 1 } })).toEqual([
    ".a.b: number",
    ".a.c: null",
    ".d: array",
    ".d[].e: string",
    ".settings: object",
  ]);
});

test("the stored configuration keeps its meaning", () => {
  expect(resolveConfig([readLayer(join(SAMPLES, "goshawk.yaml"))])).toMatchObject({
    planner: { profile: "agile", altitude: [0.5, 2], voxel: 0.2 },
    vehicle: { radius: 0.3, limits: { velocity: [3, 3, 2], acceleration: [5, 5, 5] } },
    camera: { width: 64, height: 48 },
    simulator: { wind: { speed: 1, gust: 0.3 } },
    agent: { safety: { geofence: { max: [30, 30, 5] } } },
  });
});

test("a flight and its replay write what the samples hold", () => {
  const flight = "fly --config goshawk.yaml --world post.world --start 0,0,1 --goal 1,0,1 --log-depth --out";
  run("simulator", flight, join(folder, "fly"));
  expectJsonLike("fly/summary.json", join(folder, "fly/summary.json"));
  expectTableLike("fly/trajectory.csv");
  expectTableLike("fly/reference.csv");
  run("agent", "replay --config goshawk.yaml --out", join(folder, "replay"), join(folder, "fly/flight.mcap"));
  expectJsonLike("replay/summary.json", join(folder, "replay/summary.json"));
});

test("the stored campaign flies, writes what the samples hold, and resumes from a stored result", () => {
  const out = join(folder, "campaign");
  run("simulator", "campaign campaign.yaml --out", out);
  expectTableLike("campaign/results.csv");
  expectTableLike("campaign/table.csv");

  for (const name of readdirSync(join(out, "finished"))) {
    copyFileSync(join(SAMPLES, "campaign/finished.json"), join(out, "finished", name));
  }
  run("simulator", "campaign campaign.yaml --out", out);
  // A flight flown anew would take another time to replan.
  const { summary } = JSON.parse(readFileSync(join(SAMPLES, "campaign/finished.json"), "utf8"));
  expect(parse(readFileSync(join(out, "results.csv")), { columns: true, cast: true })).toMatchObject([
    { settings: "calm", seed: 1, replanMsP99: summary.replanMs.p99 },
    { settings: "windy", seed: 1, replanMsP99: summary.replanMs.p99 },
  ]);
});
