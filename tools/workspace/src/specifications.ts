import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { listFiles, listProjects } from "./projects.ts";

const NUMBER = String.raw`([A-Z][A-Z0-9]*-\d+)`;
const INVARIANT = new RegExp(String.raw`^- \*\*${NUMBER}\b`, "gm");
const TEST_TITLE = new RegExp(String.raw`(?:\btest|\bit|\))\(\s*["'\`]${NUMBER}:`, "g");

/** One message for each package without a specification, and each invariant number found on one side only. */
export function findSpecificationGaps(root: string): string[] {
  const projects = listProjects(root, ["packages", "apps"]);
  const stated = matches(listFiles(join(root, "specs"), /\.md$/), INVARIANT);
  const testFiles = projects.flatMap(({ folder }) => listFiles(join(root, folder, "test"), /\.test\.ts$/));
  const tested = matches(testFiles, TEST_TITLE);
  return [
    ...listProjects(root, ["packages"])
      .map(({ folder }) => basename(folder))
      .filter((name) => !existsSync(join(root, "specs", `${name}.md`)))
      .map((name) => `specs/${name}.md is missing`),
    ...stated.filter((id, index) => stated.indexOf(id) !== index).map((id) => `${id} is stated twice`),
    ...stated.filter((id) => !tested.includes(id)).map((id) => `${id} is specified but has no test`),
    ...tested.filter((id) => !stated.includes(id)).map((id) => `${id} is tested but not specified`),
  ];
}

function matches(files: readonly string[], pattern: RegExp): string[] {
  return files.flatMap((file) => [...readFileSync(file, "utf8").matchAll(pattern)].map((match) => match[1]));
}
