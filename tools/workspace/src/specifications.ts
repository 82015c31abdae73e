import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const NUMBER = String.raw`([A-Z][A-Z0-9]*-\d+)`;
const INVARIANT = new RegExp(String.raw`^- \*\*${NUMBER}\b`, "gm");
const TEST_TITLE = new RegExp(String.raw`(?:\btest|\bit|\))\(\s*["'\`]${NUMBER}:`, "g");

/** One message for each package without a specification, and each invariant number found on one side only. */
export function findSpecificationGaps(root: string): string[] {
  const projects = ["packages", "apps"].flatMap((group) => list(join(root, group)));
  const stated = matches(list(join(root, "specs"), ".md"), INVARIANT);
  const testFiles = projects.flatMap((project) => list(join(project, "test"), ".test.ts"));
  const tested = matches(testFiles, TEST_TITLE);
  return [
    ...readdirSync(join(root, "packages"))
      .filter((name) => !existsSync(join(root, "specs", `${name}.md`)))
      .map((name) => `specs/${name}.md is missing`),
    ...stated.filter((id, index) => stated.indexOf(id) !== index).map((id) => `${id} is stated twice`),
    ...stated.filter((id) => !tested.includes(id)).map((id) => `${id} is specified but has no test`),
    ...tested.filter((id) => !stated.includes(id)).map((id) => `${id} is tested but not specified`),
  ];
}

function list(folder: string, ending?: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: ending !== undefined, encoding: "utf8" })
    .filter((name) => name.endsWith(ending ?? ""))
    .map((name) => join(folder, name));
}

function matches(files: readonly string[], pattern: RegExp): string[] {
  return files.flatMap((file) => [...readFileSync(file, "utf8").matchAll(pattern)].map((match) => match[1]));
}
