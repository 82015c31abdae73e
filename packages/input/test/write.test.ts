import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, printable, replaceFile, writing } from "../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "goshawk-write-"));
afterAll(() => rmSync(root, { recursive: true }));

test("a file is replaced in a folder that is made for it, also under the longest name", () => {
  const name = "n".repeat(255);
  for (const text of ["old", "new"]) replaceFile(join(root, "a/b", name), text);
  expect(readdirSync(join(root, "a/b"))).toEqual([name]);
  expect(readFileSync(join(root, "a/b", name), "utf8")).toBe("new");
});

test("a refusal names the path and the cause, and leaves nothing behind", () => {
  const folder = join(root, "refusals");
  mkdirSync(join(folder, "taken"), { recursive: true });
  replaceFile(join(folder, "file"), "kept");
  expect(() => replaceFile(join(folder, "taken"), "")).toThrow(
    new InputError(`${folder}/taken: cannot be written (it is a folder)`),
  );
  expect(() => replaceFile(join(folder, "file/inside"), "")).toThrow("a file is in the way of the folder");
  expect(readdirSync(folder)).toEqual(["file", "taken"]);
});

test("a fault of the program is not blamed on the disk", () => {
  expect(() => writing(root, () => JSON.parse("{"))).toThrow(SyntaxError);
});

test("control characters do not reach the terminal, but line ends and accents do", () => {
  expect(printable("\x1b[2Jé\r\x9b1A\n一")).toBe("?[2Jé??1A\n一");
});
