import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { findSpecificationGaps } from "../src/specifications.ts";

function gapsIn(files) {
  const root = mkdtempSync(join(tmpdir(), "specs-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const gaps = findSpecificationGaps(root);
  rmSync(root, { recursive: true });
  return gaps;
}

test("numbers on both sides pass", () => {
  const tests = 'test("A-1: holds", f);\ntest.each(rows)(\n  "A-2: holds for %s", f);';
  expect(gapsIn({ "specs/a.md": "- **A-1**: x\n- **A-2**: y", "packages/a/test/a.test.ts": tests })).toEqual(
    [],
  );
});

test("a number on one side only, a repeated number and a missing specification are each named", () => {
  expect(
    gapsIn({
      "specs/a.md": "- **A-1**: x\n- **A-3**: y\n- **A-3**: z",
      "packages/a/test/a.test.ts": 'test("A-2: holds", f); test("A-3: holds", f);',
      "packages/b/package.json": "{}",
    }),
  ).toEqual([
    "specs/b.md is missing",
    "A-3 is stated twice",
    "A-1 is specified but has no test",
    "A-2 is tested but not specified",
  ]);
});
