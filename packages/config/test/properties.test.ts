import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { stringify } from "yaml";
import { resolveConfig } from "../src/index.ts";
import { load, refusal, save } from "./helpers.ts";

const defaults = resolveConfig([]);

/** Ranges in which no two settings contradict each other. */
const RANGES = {
  "vehicle.radius": [0.1, 0.6],
  "vehicle.yawRate": [0.5, 4],
  "planner.voxel": [0.08, 0.2],
  "planner.patience": [1, 60],
  "camera.range": [5, 20],
  "camera.noise": [0, 0.01],
  "simulator.wind.speed": [0, 9],
  "simulator.wind.gust": [0, 3],
};
const KEYS = Object.keys(RANGES);
const choice = fc.record(
  Object.fromEntries(Object.entries(RANGES).map(([key, [min, max]]) => [key, real(min, max)])),
  { requiredKeys: [] },
);

function nested(flat: object) {
  const root = {};
  for (const [key, value] of Object.entries(flat)) {
    const names = key.split(".");
    names.slice(0, -1).reduce((parent, name) => (parent[name] ??= {}), root)[names.at(-1)!] = value;
  }
  return root;
}

const read = (config: object, key: string) => key.split(".").reduce((parent, name) => parent[name], config);

test("CONFIG-1: a setting comes from a flag, else from the file, else from its default", () => {
  checkProperty(
    fc.tuple(choice, choice),
    ([inFile, inFlags], reach) => {
      const flags = Object.entries(inFlags).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
      const config = load(...flags, "--config", save(stringify(nested(inFile))));
      for (const key of KEYS) {
        reach("both", key in inFile && key in inFlags);
        reach("neither", !(key in inFile) && !(key in inFlags));
        expect(read(config, key)).toBe(inFlags[key] ?? inFile[key] ?? read(defaults, key));
      }
    },
    { runs: 60, reach: { both: 0.5, neither: 0.03 } },
  );
});

test("CONFIG-2: syntax, encoding and line ends do not change the result", () => {
  const encoders = {
    plain: (text) => Buffer.from(text),
    marked: (text) => Buffer.from(`\ufeff${text}`),
    latin1: (text) => Buffer.from(text, "latin1"),
    utf16le: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    utf16be: (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  };
  const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
  checkProperty(
    fc.tuple(choice, fc.boolean(), lineEnd, fc.constantFrom(...Object.keys(encoders))),
    ([chosen, asJson, end, encoding], reach) => {
      const text = asJson
        ? JSON.stringify(nested(chosen), null, "\t")
        : `# café\n${stringify(nested(chosen))}`;
      const config = load("--config", save(encoders[encoding](text.replaceAll("\n", end))));
      reach("UTF-16 with other line ends", encoding.startsWith("utf16") && end !== "\n");
      for (const key of KEYS) expect(read(config, key)).toBe(chosen[key] ?? read(defaults, key));
    },
    { runs: 60, reach: { "UTF-16 with other line ends": 0.05 } },
  );
});

test("CONFIG-3: a mistyped key is refused at its line and column, with the key that was meant", () => {
  checkProperty(
    fc.tuple(choice, fc.constantFrom(...KEYS), fc.nat()),
    ([others, key, at], reach) => {
      const name = key.split(".").at(-1)!;
      const typo = `${name.slice(0, at % name.length)}Q${name.slice((at % name.length) + 1)}`;
      const mistyped = key.replace(/\w+$/, typo);
      const text = stringify(nested({ ...others, [mistyped]: 1 }));
      const line = text.split("\n").findIndex((row) => row.includes(typo));
      const column = text.split("\n")[line].indexOf(typo);
      reach("three deep", column === 4);
      expect(refusal("--config", save(text))).toBe(
        `settings.yaml:${line + 1}:${column + 1}: unknown key "${mistyped}"; did you mean "${key}"?`,
      );
    },
    { runs: 60, reach: { "three deep": 0.05 } },
  );
});

test("CONFIG-4: a damaged file is read or refused with a place, and nothing else happens", () => {
  const clean = stringify({ vehicle: defaults.vehicle, simulator: { wind: defaults.simulator.wind } });
  const splinter = fc.constantFrom(
    ..."{}[]:,#&*!|>'\"%-?\t\n ",
    ".nan",
    "&a ",
    "*a",
    "<<: ",
    "---\n",
    "!!set ",
    "__proto__: ",
  );
  checkProperty(
    fc.array(fc.tuple(fc.nat(clean.length), fc.nat(6), splinter), { minLength: 1, maxLength: 3 }),
    (edits, reach) => {
      const text = edits.reduce(
        (whole, [at, cut, put]) => whole.slice(0, at) + put + whole.slice(at + cut),
        clean,
      );
      const message = refusal("--config", save(text));
      reach("bad syntax", message !== "accepted" && !/unknown key| is /.test(message));
      reach("bad setting", /unknown key| is /.test(message));
      expect(message).toMatch(/^(accepted$|settings\.yaml:\d+:\d+)/);
    },
    { runs: 200, reach: { "bad syntax": 0.2, "bad setting": 0.05 } },
  );
});

test("CONFIG-5: a resolved configuration, saved as JSON, resolves to itself", () => {
  checkProperty(
    fc.tuple(choice, fc.boolean()),
    ([chosen, withPreset], reach) => {
      const config = load(
        "--config",
        save(stringify(nested(chosen))),
        ...(withPreset ? ["--camera", "d435"] : []),
      );
      reach("preset", withPreset);
      expect(load("--config", save(JSON.stringify(config)))).toEqual(config);
    },
    { runs: 30, reach: { preset: 0.15 } },
  );
});
