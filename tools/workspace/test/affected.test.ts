import { execFileSync } from "node:child_process";
import { listProjects } from "../src/projects.ts";
import { folderWith, ROOT } from "./folder.ts";

// The nx that runs this test must not share its settings or its database with the one under test.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NX_"))),
  NX_WORKSPACE_DATA_DIRECTORY: folderWith({}),
};

function affectedBy(file) {
  const question = ["show", "projects", "--affected", `--files=${file}`, "--json"];
  return JSON.parse(execFileSync("node_modules/.bin/nx", question, { cwd: ROOT, env, encoding: "utf8" }));
}

test("a change to jps reruns the tests of what stands on it, and not voxel-map's", () => {
  const affected = affectedBy("packages/jps/src/search.ts");
  const users = ["jps", "planner", "navigator", "simulator", "agent"].map((name) => `@goshawk/${name}`);
  expect(affected).toEqual(expect.arrayContaining(users));
  expect(affected).not.toContain("@goshawk/voxel-map");
  expect(affected).not.toContain("@goshawk/world");
});

test.each(["jest.config.cjs", "tools/workspace/src/build.ts"])("a change to %s reruns all tests", (file) => {
  const everything = listProjects(ROOT).map(({ manifest }) => manifest.name);
  expect(affectedBy(file).sort()).toEqual(everything.sort());
});
