import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { makeFolder } from "../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "goshawk-folders-"));
afterAll(() => rmSync(root, { recursive: true }));

test("parents are made too, and a folder that exists is left as it is", () => {
  makeFolder(join(root, "a/b/c"));
  makeFolder(join(root, "a/b"));
  expect(statSync(join(root, "a/b/c")).isDirectory()).toBe(true);
});

test("a file in the way is an error", () => {
  writeFileSync(join(root, "file"), "");
  expect(() => makeFolder(join(root, "file"))).toThrow(/EEXIST/);
  expect(() => makeFolder(join(root, "file/below"))).toThrow(/EEXIST|ENOTDIR/);
});

if (process.platform === "linux") {
  test("a place that says ENOENT to every new folder is an error, not an endless loop", () => {
    expect(() => makeFolder("/proc/goshawk/out")).toThrow(/mkdir/);
  });
}
