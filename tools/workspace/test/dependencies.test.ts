import { readFileSync } from "node:fs";
import { join } from "node:path";
import { findDependencyGaps } from "../src/dependencies.ts";
import { folderWith, ROOT } from "./folder.ts";

function gapsIn(manifest, source, tests = "") {
  return findDependencyGaps(
    folderWith({
      "package.json": { devDependencies: { "fast-check": "4" } },
      "packages/a/package.json": manifest,
      "packages/a/src/deep/a.ts": source,
      "packages/a/test/a.test.ts": tests,
    }),
  );
}

test("listed packages, built-in modules, own files and the root's tools pass", () => {
  const manifest = { dependencies: { "@scope/b": "1", c: "1" }, devDependencies: { oracle: "1" } };
  const source =
    'import "@scope/b/part.js"; import "c/part"; import "node:fs"; import "../x.ts"; // import "d"';
  expect(gapsIn(manifest, source, 'import "oracle"; import "fast-check"; import "c";')).toEqual([]);
});

test.each([
  'import { x } from "b";',
  'import type { X } from "b";',
  'export * from "b";',
  'const load = () => import("b");',
  'const backtick = /`/; await import("b");',
  'type X = import("b").X;',
])("a package that will be installed cannot lean on a devDependency: %s", (source) => {
  const devDependencies = { b: "1" };
  expect(gapsIn({ devDependencies }, source)).toEqual([
    "packages/a/src imports b, which is not among its dependencies",
  ]);
  expect(gapsIn({ private: true, devDependencies }, source)).toEqual([]);
});

test("a dependency that only tests use, and one that tests lack, are named", () => {
  expect(gapsIn({ dependencies: { b: "1" } }, "", 'import "b"; import "c";')).toEqual([
    "packages/a is tested with c, which is not among its devDependencies",
    "packages/a depends on b, which its src never imports",
  ]);
});

test("the lock file names no registry, so it installs from any", () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const places = Object.values(packages).flatMap(({ resolved }) => resolved ?? []);
  expect(places).toContain("packages/jps");
  expect(places.filter((place) => place.includes(":"))).toEqual([]);
});
