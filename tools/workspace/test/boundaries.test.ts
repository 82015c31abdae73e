import { spawnSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { listProjects } from "../src/projects.ts";
import { folderWith, ROOT } from "./folder.ts";

const DOWN = /never down/;
const DOOR = /by its name/;
const BROWSER = /also runs in a browser/;
const refused = [
  ["packages/voxel-map", 'import "@goshawk/jps";', DOWN],
  ["packages/planner", 'export type { World } from "@goshawk/world";', DOWN],
  ["packages/planner", 'await import("@goshawk/world");', DOWN],
  ["packages/planner", 'export type World = import("@goshawk/world").World;', DOWN],
  ["packages/world", 'import "@goshawk/simulator";', DOWN],
  ["apps/viewer", 'import "@goshawk/simulator";', DOWN],
  ["packages/planner", 'import "../../world/src/index.ts";', DOOR],
  ["packages/planner", 'import "@goshawk/jps/src/search.ts";', DOOR],
  ["packages/navigator", 'import "node:fs";', BROWSER],
  ["packages/navigator", 'await import("fs/promises");', BROWSER],
  ["packages/planner", "export const now = Date.now();", /Unexpected use of 'Date'/],
  // A new project fails here until it has a place in eslint.config.mjs.
  ...listProjects(ROOT, ["packages", "apps"]).map(({ folder }) => [
    folder,
    'import "@goshawk/testing";',
    DOWN,
  ]),
];
const allowed = [
  ["packages/planner", 'import "@goshawk/jps"; await import("@goshawk/cost");'],
  ["packages/world", 'import "node:fs"; import "../src/world.ts";'],
];
const cases = [...refused, ...allowed];
let messages;

beforeAll(() => {
  const root = folderWith({
    "eslint.config.mjs": readFileSync(join(ROOT, "eslint.config.mjs"), "utf8"),
    ...Object.fromEntries(cases.map(([folder, code], index) => [`${folder}/src/${index}.ts`, code])),
  });
  symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  const eslint = [join(ROOT, "node_modules/eslint/bin/eslint.js"), "--format=json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, eslint, { cwd: root, encoding: "utf8" });
  if (status !== 1) throw new Error(`ESLint ended with ${status}: ${stderr}`);
  messages = (folder, code) => {
    const index = cases.findIndex((row) => row[0] === folder && row[1] === code);
    const file = JSON.parse(stdout).find(({ filePath }) => filePath.endsWith(`/${index}.ts`));
    return file.messages.map(({ message }) => message);
  };
});

test.each(refused)("lint refuses in %s: %s", (folder, code, reason) => {
  expect(messages(folder, code)).toEqual([expect.stringMatching(reason)]);
});

test.each(allowed)("lint allows in %s: %s", (folder, code) => {
  expect(messages(folder, code)).toEqual([]);
});
