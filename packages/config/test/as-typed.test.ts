import { vec3Schema } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { Command, Option } from "commander";
import fc from "fast-check";
import { z } from "zod";
import { addConfigFlags, collect, parsePoint, readLayer, runAsTyped, validate } from "../src/index.ts";
import { load, refusal, save } from "./helpers.ts";

test("CONFIG-6: a list of numbers is the same however it is typed, as a flag or in a file", () => {
  const number = fc.integer({ min: -9999, max: 9999 }).map((hundredths) => hundredths / 100);
  const schema = z.object({
    start: vec3Schema,
    route: z.array(z.union([vec3Schema, z.object({ at: vec3Schema })])),
  });
  checkProperty(
    fc.tuple(
      fc.tuple(number, number, number),
      fc.constantFrom(",", ", ", " ", ",\u00a0", "\u00a0"),
      fc.constantFrom(["", ""], ["[", "]"], ["(", ")"], ["( ", " )"]),
      fc.constantFrom("-", "−"),
      fc.constantFrom(" ", "\u00a0"),
    ),
    ([point, separator, [open, close], minus, space], reach) => {
      const text = open + point.join(separator).replaceAll("-", minus) + close;
      expect(parsePoint("--goal", text)).toEqual(point);
      const file = save(`start: ${text} # m\nroute:\n  - ${text}\n  - at: ${text}\n`.replaceAll(" ", space));
      expect(validate(schema, [readLayer(file)])).toEqual({ start: point, route: [point, { at: point }] });
      reach("spaces in square brackets", open === "[" && !separator.includes(","));
      reach("typeset", text.includes("−") && space !== " ");
    },
    { reach: { "spaces in square brackets": 0.04, typeset: 0.1 } },
  );
});

test.each(["1,5 2", "1,5 2,5 3", "[1,2,3", "[1,2,3)", "1,2,3,", "[]"])("%s is no point", (text) => {
  expect(() => parsePoint("--goal", text)).toThrow(/--goal: expected 3 finite numbers as X,Y,Z/);
});

test("names are known in any letter case, and other text is left alone", () => {
  const plain = load("--profile", "paper", "--camera", "d435");
  expect(load("--profile", "Paper", "--camera", "D435")).toEqual(plain);
  expect(load("--config", save("planner: { profile: PAPER }\ncamera: { preset: D435 }"))).toEqual(plain);
  const file = save("simulator: { stereo: { textureless: ['1 2 3', Old\u00a0Wall] } }");
  expect(load("--config", file).simulator.stereo.textureless).toEqual(["1 2 3", "Old\u00a0Wall"]);
  expect(refusal("--config", save("vehicle:\n  limits:\n    velocity: 2,5"))).toMatch(/^settings.yaml:3:5/);
});

test("a number may be in quotes, and a value in any script", () => {
  const { vehicle, agent } = load(
    "--config",
    save('vehicle: { radius: "0.4" }\nagent: { ros: { topic: даль } }'),
  );
  expect([vehicle.radius, agent.ros.topic]).toEqual([0.4, "даль"]);
});

async function typed(line: string) {
  const program = new Command().exitOverride();
  let result;
  addConfigFlags(program.command("fly"))
    .argument("[FILE]")
    .option("--goal <X,Y,Z>")
    .option("--out <DIR>")
    .option("--topic <NAME>")
    .option("--model-path <DIR>", "", collect)
    .addOption(new Option("--format <NAME>").choices(["32FC1", "cloud"]))
    .action((file, flags) => void (result = { file, ...flags }));
  await runAsTyped(program, `fly ${line}`.split(" "));
  return result;
}

test.each([
  [
    "~/plan --out=~/x --config ~ --model-path ~/a --model-path b/~",
    { file: "/home/u/plan", out: "/home/u/x", config: "/home/u", modelPath: ["/home/u/a", "b/~"] },
  ],
  ["--out ~x --topic ~/depth", { out: "~x", topic: "~/depth" }],
  ["--format 32fc1", { format: "32FC1" }],
  ["--goal\u00a01,2,3\u00a0--out\u00a0a\u00a0b", { goal: "1,2,3", out: "a\u00a0b" }],
  ["--goal 1,2,3 2024", { goal: "1,2,3", file: "2024" }],
])("fly %s", async (line, expected) => {
  process.env.HOME = "/home/u";
  expect(await typed(line)).toEqual(expected);
});

test.each([
  "--goal 1 -2 3.5",
  "--goal=1 -2 3.5 --out x",
  "--goal 1, -2, 3.5",
  "--goal [1, -2, 3.5]",
  "--goal 1,-2 3.5",
])("%s is told its form", async (line) => {
  await expect(typed(line)).rejects.toThrow("--goal takes X,Y,Z as one word: write --goal 1,-2,3.5");
});
