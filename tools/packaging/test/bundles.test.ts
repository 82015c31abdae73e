import { listFiles, listProjects, packagesImportedBy, readManifest } from "@goshawk/workspace";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { ROOT } from "./samples.ts";

const APPS = ["simulator", "agent"];
const { dependencies, version } = readManifest(ROOT);

/** A bundle holds the script of a child process, such as the glTF reader, as text. */
function importedByScriptsIn(bundle: string): string[] {
  const imports = readFileSync(bundle, "utf8").matchAll(/^import .* from "((?:@[\w-]+\/)?[\w-]+)";$/gm);
  return [...imports].map(([, name]) => name).filter((name) => !isBuiltin(name));
}

test.each(APPS)("the built %s has the root's version", (app) => {
  const command = ["tools/workspace/src/launch.mjs", app, "--version"];
  expect(execFileSync(process.execPath, command, { cwd: ROOT, encoding: "utf8" })).toBe(`${version}\n`);
});

test("the root depends on exactly what the bundles import", () => {
  const bundles = APPS.flatMap((app) => listFiles(join(ROOT, "apps", app, "dist"), /(main|worker)\.js$/));
  const imported = new Set([...packagesImportedBy(bundles), ...bundles.flatMap(importedByScriptsIn)]);
  expect(Object.keys(dependencies).sort()).toEqual([...imported].sort());
});

test("the root asks for the versions that the projects are tested with", () => {
  const asked = listProjects(ROOT, ["packages", "apps"])
    .flatMap(({ manifest }) => Object.entries(manifest.dependencies ?? {}))
    .filter(([name]) => name in dependencies);
  expect(asked).toEqual(asked.map(([name]) => [name, dependencies[name]]));
});

test("only the page's two libraries are bundled; node-mavlink, which is LGPL, is not", () => {
  const inputs = APPS.flatMap(
    (app) => JSON.parse(readFileSync(join(ROOT, "apps", app, "dist/inputs.json"), "utf8")).bundled,
  );
  const libraries = inputs.flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []);
  expect(new Set(libraries)).toEqual(new Set(["three", "uplot"]));
});
