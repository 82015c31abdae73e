import { findSpecificationGaps } from "../src/specifications.ts";
import { folderWith } from "./folder.ts";

const gapsIn = (files) => findSpecificationGaps(folderWith({ "packages/a/package.json": "{}", ...files }));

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
