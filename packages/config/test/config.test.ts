import { Command } from "commander";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { registerInit } from "../src/index.ts";
import { folder, load, refusal, save } from "./helpers.ts";

test("named flags set their settings, and a value may start with a minus sign", () => {
  const config = load(
    ..."--radius .4 --limits 3,6,3.5e1 --altitude -3,-1 --voxel 0.2 --profile paper".split(" "),
  );
  expect(config.planner).toMatchObject({ altitude: [-3, -1], voxel: 0.2, profile: "paper" });
  expect(config.vehicle).toMatchObject({ radius: 0.4, limits: { velocity: [3, 3, 3], jerk: [35, 35, 35] } });
});

test("limits may differ per axis", () => {
  const file = save("vehicle: { limits: { velocity: [5, 4, 1] } }");
  expect(load("--config", file, "--set", "vehicle.limits.jerk=9,9,2").vehicle.limits).toEqual({
    velocity: [5, 4, 1],
    acceleration: [5, 5, 5],
    jerk: [9, 9, 2],
  });
});

test("a preset yields to settings beside it, and as a flag overrides the file", () => {
  const beside = load("--config", save("camera: { preset: d435, width: 212 }"));
  expect(beside.camera).toMatchObject({ width: 212, horizontalFov: 87, noise: 0.005 });
  expect(beside.simulator.dropouts).toBeGreaterThan(0);
  expect(load("--camera", "d435", "--config", save("camera: { width: 212 }")).camera.width).toBe(424);
});

test.each(["", "# nothing\n", "vehicle:\n  # radius: 1\n"])("%j gives the defaults", (text) => {
  expect(load("--config", save(text))).toEqual(load());
});

const laughs = [..."bcdefgh"]
  .map((name, i) => `${name}: &${name} [${`*${"abcdefg"[i]},`.repeat(9)}]`)
  .join("\n");

test.each([
  ["vehicle:\n  radius: .nan", /^settings.yaml:2:3: vehicle.radius is NaN/],
  ["vehicle:\n  radius: 0,3", /^settings.yaml:2:3: vehicle.radius is "0,3": expected number/],
  ["vehicle:\n  radius:", /^settings.yaml:2:3: vehicle.radius is null/],
  ["vehicle:\n  limits:\n    jerk: [1, 2]", /^settings.yaml:3:5: .*three of them/],
  ["planner:\n  mapSize: [20, -1, 4]", /^settings.yaml:2:17: planner.mapSize.1 is -1/],
  ["planner:\n  radius: 1", /did you mean "vehicle.radius"/],
  ["vehicle.radius: 1", /nested keys/],
  ["formatVersion: 2", /only version 1/],
  ['{"vehicle": {"radius": 0.3', /^settings.yaml:1:27: /],
  ["camera: {}\ncamera: {}", /^settings.yaml:2:1: .*unique/],
  ["camera: {}\n---\ncamera: {}", /more than one document/],
  ["```yaml\ncamera: {}\n```", /remove the ``` lines/],
  ['// mine\n{"camera": {}}', /a comment starts with #/],
  [
    Buffer.from("agent: { ros: { topic: \xe4\xe0\xeb\xfc } }", "latin1"),
    /^settings.yaml:1:24: .*save the file as UTF-8/,
  ],
  ["- 1", /the top level is \[1\]/],
  ["vehicle: &a { radius: *a }", /contains itself/],
  [`a: &a [1]\n${laughs}`, /alias count/],
  ["__proto__: { polluted: 1 }", /unknown key "__proto__"/],
  ["#".repeat(300_000), /^settings.yaml.*limit/],
])("bad file %#", (text, message) => {
  expect(refusal("--config", save(text))).toMatch(message);
});

test.each([
  ["--radius NaN", /^--radius: expected a finite number, got "NaN"/],
  ["--radius 0x10", /^--radius: expected/],
  ["--radius -1", /^--radius: vehicle.radius is -1/],
  ["--limits 5,5", /3 finite numbers as V,A,J/],
  ["--limits 5,,8", /3 finite numbers/],
  ["--limits 5,5,1e999", /3 finite numbers/],
  ["--profile fast", /^--profile: planner.profile is "fast".*paper/],
  ["--set camera.range", /KEY=VALUE/],
  ["--set camera.rnage=3", /^--set camera.rnage: .*"camera.range"/],
  ["--set camera.range=[", /not a YAML value/],
  ["--config missing.yaml", /^missing.yaml: /],
])("bad flag %s", (words, message) => {
  expect(refusal(...words.split(" "))).toMatch(message);
});

test("a contradiction names both settings and where each was made", () => {
  expect(refusal("--config", save("camera:\n  minRange: 4"), "--set", "camera.range=3")).toBe(
    "settings.yaml:2:3 and --set camera.range: camera.minRange (4) must be below camera.range (3)",
  );
});

describe("init", () => {
  const init = (...words: string[]) => {
    const program = new Command();
    registerInit(program);
    program.parse(["init", ...words], { from: "user" });
  };
  beforeAll(() => jest.spyOn(console, "log").mockImplementation());

  test.each(["new.yaml", "new.json"])("%s holds the defaults", (name) => {
    init(join(folder, name));
    expect({ ...load("--config", join(folder, name)), $schema: undefined }).toEqual(load());
  });

  test("explains the settings, leaves room for a preset and describes the file to editors", () => {
    init(join(folder, "sub", "a.yaml"));
    const text = readFileSync(join(folder, "sub", "a.yaml"), "utf8");
    expect(text).toContain("  # Edge of a map cell, m\n  voxel: 0.1\n");
    expect(load("--config", save(text.replace("# preset:", "preset:")))).toEqual(load("--camera", "d435"));
    const { properties } = JSON.parse(readFileSync(join(folder, "sub", "goshawk.schema.json"), "utf8"));
    expect(properties.planner.properties.profile.enum).toEqual(["paper", "agile"]);
    expect(properties.planner.additionalProperties).toBe(false);
  });

  test("replaces a file only when told to", () => {
    const file = save("# mine");
    expect(() => init(file)).toThrow(/--force/);
    expect(readFileSync(file, "utf8")).toBe("# mine");
    init(file, "--force");
    expect(readFileSync(file, "utf8")).toContain("planner:");
  });
});
