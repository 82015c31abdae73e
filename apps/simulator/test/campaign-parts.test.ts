import { checkProperty, real } from "@goshawk/testing";
import { World } from "@goshawk/world";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { readDesign } from "../src/campaign/design.ts";
import { digestOf, packWorld, unpackWorld } from "../src/campaign/packed-world.ts";
import { planCampaign } from "../src/campaign/plan.ts";
import { toCsv, toShell } from "../src/campaign/quoting.ts";
import { parseSeeds } from "../src/campaign/seeds.ts";
import { statisticsOf, wilsonInterval } from "../src/campaign/statistics.ts";
import { ThinPath } from "../src/campaign/thin-path.ts";
import { folder, POST_WORLD, save } from "./program.ts";

const hostileText = fc.string({ unit: fc.constantFrom(..."ab é'\"\\$`;,=+-@*~!#(\n\r\t") });

test("SIM-6: each end of the success interval is where the score test just rejects", () => {
  checkProperty(
    fc.tuple(fc.integer({ min: 1, max: 300 }), real(-0.3, 1.3)),
    ([trials, share], reach) => {
      const successes = Math.round(Math.min(Math.max(share, 0), 1) * trials);
      const score = (p: number) => (successes / trials - p) / Math.sqrt((p * (1 - p)) / trials);
      const [low, high] = wilsonInterval(successes, trials);
      reach("none", successes === 0);
      reach("all", successes === trials);
      expect(successes === 0 ? 1.96 + low : score(low)).toBeCloseTo(1.96, 3);
      expect(successes === trials ? high - 2.96 : score(high)).toBeCloseTo(-1.96, 3);
    },
    { reach: { none: 0.05, all: 0.05 } },
  );
});

test("SIM-7: text stays text in a shell and in a spreadsheet", () => {
  checkProperty(
    fc.array(hostileText, { minLength: 2 }),
    (words, reach) => {
      const echoed = execFileSync("/bin/sh", ["-c", `printf '%s\\0' ${toShell(words)}`], {
        cwd: folder,
        encoding: "utf8",
      });
      expect(echoed.split("\0").slice(0, -1)).toEqual(words);
      const [cells] = parse(toCsv([words]));
      words.forEach((word, index) => {
        reach("formula", /^[=+\-@]/.test(word));
        expect([word, `'${word}`]).toContain(cells[index]);
        expect(cells[index]).not.toMatch(/^\s*[=+\-@]/);
      });
    },
    { runs: 40, reach: { formula: 0.2 } },
  );
});

test("distances are those of the flights that reached the goal", () => {
  const reached = [70, 80, 90].map((distance) => ({
    outcome: "reached",
    distance,
    flightTime: distance / 4,
  }));
  expect(
    statisticsOf([...reached, { outcome: "collided", distance: 5, flightTime: 1 }, undefined]),
  ).toMatchObject({
    flights: 5,
    reached: 3,
    collided: 1,
    distance: { mean: 80, sd: 10, min: 70, max: 90 },
    meanFlightTime: 20,
  });
});

test("a packed world comes back whole, or not at all", () => {
  const triangles = new Float64Array([7, 0, 0, 0.1, 1, 0, 0, 0, 1, 1 / 3]).subarray(1);
  const voxels = {
    kind: "voxels",
    origin: [5e6, 0, 0],
    resolution: 0.1,
    boxes: new Int32Array([-1, 0, 0, 1, 2, 3]),
  };
  const world = new World([{ name: "é", shapes: [{ kind: "mesh", triangles }, voxels] }]);
  const packed = packWorld(world);
  const digest = digestOf(packed);
  expect(unpackWorld(packed, digest).models).toEqual(world.models);
  packed[20]++;
  expect(() => unpackWorld(packed, digest)).toThrow(/damaged/);
});

test("a thinned path is bounded, evenly spaced and keeps both ends", () => {
  const path = new ThinPath();
  for (let i = 0; i <= 50_001; i++) path.onSample({ state: { position: [i, 0, 0] } });
  const xs = path.points.map(([x]) => x);
  expect(xs).toEqual([...Array.from({ length: 313 }, (_, i) => 160 * i), 50_001]);
});

test("seed lists", () => {
  expect(parseSeeds("--seeds", "3, 1-4,9..10")).toEqual([3, 1, 2, 4, 9, 10]);
  for (const text of ["", "5-2", "-1", "1.5", "1,", "0-4000000000"]) {
    expect(() => parseSeeds("--seeds", text)).toThrow(/^--seeds: /);
  }
});

describe("planning", () => {
  const plan = (flags: object, build = "one") =>
    planCampaign(readDesign(undefined, flags), "failed", build).flights;
  const ids = (flags: object, build?: string) => plan(flags, build).map(({ job }) => job.id);

  test("worlds × seeds × settings, with what each generated world brings", () => {
    const vary = ["planner.profile=paper,agile", "planner.altitude=[0.5,2],[0.5,3]"];
    const flights = plan({ world: ["forest", "office"], seeds: "1-3", vary });
    expect(new Set(flights.map(({ job }) => job.id)).size).toBe(24);
    expect(flights[3].settingsLabel).toBe("planner.profile=paper planner.altitude=[0.5,3]");
    expect(flights[3].job.config.planner).toMatchObject({ profile: "paper", altitude: [0.5, 3] });
    expect([flights[0], flights[23]].map(({ job }) => job.config.vehicle.radius)).toEqual([0.42, 0.2]);
  });

  test("a campaign file may be as it was typed", () => {
    process.env.HOME = folder;
    save("typed.yaml", "worlds:\n  - Forest\n  - world: ~/a.world\n    start: 0,0,1\n    goal: (5, 0, 1)");
    const [generated, file] = readDesign(join(folder, "typed.yaml"), {}).sites;
    expect([generated.source.world, file.source.world]).toEqual(["forest", join(folder, "a.world")]);
    expect(file.mission).toEqual({ start: [0, 0, 1], goal: [5, 0, 1] });
  });

  test("a flight keeps its name when seeds are added, and changes it with the world, the settings or the build", () => {
    save("a.world", POST_WORLD);
    const flags = { world: [join(folder, "a.world")], start: "0,0,1", goal: "5,0,1" };
    const [id] = ids(flags);
    expect(ids({ ...flags, seeds: "0-2" })).toContain(id);
    const others = [ids({ ...flags, radius: "0.2" }), ids({ ...flags, goal: "6,0,1" }), ids(flags, "two")];
    save("a.world", POST_WORLD.replace("2.5", "2.6"));
    expect([...others, ids(flags)].flat()).not.toContain(id);
  });

  test.each([
    ["world: [forest]", /bad.yaml:1:1: .*did you mean "worlds"/],
    ["worlds:\n  - { world: forest, strat: [0, 0, 1] }", /bad.yaml:2:22: .*did you mean "worlds.0.start"/],
    ["worlds: [forest]\nsettings:\n  a: { vehicle: { radius: -1 } }", /bad.yaml:3:19: vehicle.radius is -1/],
    ["worlds: [forest]\nseeds: 9-1", /bad.yaml:2:1: the range/],
  ])("%j is refused with its place", (text, message) => {
    save("bad.yaml", text);
    expect(() => planCampaign(readDesign(join(folder, "bad.yaml"), {}), "failed", "")).toThrow(message);
  });
});
