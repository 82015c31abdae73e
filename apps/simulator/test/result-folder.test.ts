import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ResultFolder } from "../src/results/result-folder.ts";
import { folder, read, save } from "./program.ts";

function publish(name: string, files: Record<string, string>, inputs: string[] = []) {
  const result = new ResultFolder(join(folder, name));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(result.draft, file), text);
  result.publish({}, inputs);
}

test("a user's own world.sdf is not replaced", () => {
  const result = new ResultFolder(folder);
  save("world.sdf", "mine");
  expect(() => result.add("world.sdf", "generated")).toThrow(/not from an earlier flight/);
});

test("an earlier result's file stays if it is this flight's input", () => {
  publish("again", { "world.sdf": "generated" });
  publish("again", {}, [join(folder, "again/world.sdf")]);
  expect(read("again/world.sdf")).toBe("generated");
});

test("an edited summary cannot have files elsewhere removed", () => {
  publish("edited", {});
  save("precious", "mine");
  save("edited/summary.json", JSON.stringify({ files: ["../precious", "..", ""] }));
  publish("edited", {});
  expect(read("precious")).toBe("mine");
});

test("nothing is replaced unless everything can be", () => {
  publish("blocked", { a: "old" });
  mkdirSync(join(folder, "blocked/b"));
  expect(() => publish("blocked", { a: "new", b: "new" })).toThrow(/cannot be written/);
  expect(read("blocked/a")).toBe("old");
  expect(readdirSync(join(folder, "blocked"))).toContain("summary.json");
});
