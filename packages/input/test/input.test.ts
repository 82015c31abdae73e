import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decodeText, InputError, nearestWord, readBytes, readText } from "../src/index.ts";

const folder = mkdtempSync(join(tmpdir(), "goshawk entrée "));
afterAll(() => rmSync(folder, { recursive: true }));

const ENCODERS = {
  utf8: (text: string) => Buffer.from(text),
  utf16le: (text: string) => Buffer.from(text, "utf16le"),
  utf16be: (text: string) => Buffer.from(text, "utf16le").swap16(),
};

test("INPUT-1: a text decodes to itself from every encoding and line end", () => {
  const line = fc.string({ unit: fc.constantFrom(..."ab <>:#1éñ一語🦅") }).map((rest) => `key: ${rest}`);
  checkProperty(
    fc.tuple(fc.array(line, { minLength: 1 }), fc.constantFrom("\n", "\r\n", "\r")),
    ([lines, lineEnd], reach) => {
      const [clean, saved] = [lines.join("\n"), lines.join(lineEnd)];
      for (const encode of Object.values(ENCODERS)) {
        for (const mark of ["", "\uFEFF"]) expect(decodeText(encode(mark + saved))).toBe(clean);
      }
      const western = (text: string) => text.replace(/[一語🦅]/gu, "ü");
      expect(decodeText(Buffer.from(western(saved), "latin1"))).toBe(western(clean));
      reach("beyond Latin-1", clean !== western(clean));
    },
    { runs: 300, reach: { "beyond Latin-1": 0.5 } },
  );
});

test("INPUT-2: a file is read whole exactly when it is within the limit", () => {
  checkProperty(
    fc.tuple(fc.noBias(fc.integer({ min: 2, max: 200_000 })), fc.integer({ min: -1, max: 1 })),
    ([size, spare], reach) => {
      const [path, content] = [join(folder, "data"), Buffer.alloc(size, "goshawk")];
      writeFileSync(path, content);
      if (spare < 0) expect(() => readBytes(path, size + spare)).toThrow(`${path}: is larger than the limit`);
      else expect(content.equals(readBytes(path, size + spare))).toBe(true);
      reach(`spare ${spare}`);
    },
    { reach: { "spare -1": 0.1, "spare 0": 0.1 } },
  );
});

test("INPUT-3: one typing slip leads back to the word that was meant", () => {
  const words = ["radius", "velocity", "acceleration", "jerk", "camera", "planner", "altitude"];
  const slips = [
    (word: string, at: number) => word.slice(0, at) + word.slice(at + 1),
    (word: string, at: number) => `${word.slice(0, at)}a${word.slice(at)}`,
    (word: string, at: number) => `${word.slice(0, at)}e${word.slice(at + 1)}`,
    (word: string, at: number) => word.slice(0, at) + word[at + 1] + word[at] + word.slice(at + 2),
  ];
  checkProperty(
    fc.tuple(fc.constantFrom(...words), fc.nat(3), fc.nat(), fc.boolean()),
    ([word, slip, at, isShouted], reach) => {
      const typed = slips[slip](word, at % (word.length - 1));
      expect(nearestWord(isShouted ? typed.toUpperCase() : typed, words)).toBe(word);
      reach("swap", slip === 3);
    },
    { reach: { swap: 0.08 } },
  );
});

test("a swap is one slip, and without candidates there is no nearest word", () => {
  expect(nearestWord("jrek", ["ab", "creek", "jerk"])).toBe("jerk");
  expect(nearestWord("jerk", [])).toBeUndefined();
});

test("a declared encoding decides what is not UTF-8, and Windows-1252 is the fallback", () => {
  const declared = (label: string, ...bytes: number[]) =>
    decodeText(
      Buffer.concat([Buffer.from(`<?xml version="1.0" encoding="${label}"?>`), Buffer.from(bytes)]),
    ).split(">")[1];
  expect(declared("windows-1251", 0xe4, 0xee, 0xec)).toBe("дом");
  expect(declared("ISO-8859-1", 0xc3, 0xa9)).toBe("é");
  expect(["UTF-8", "UTF-16", "no-such"].map((label) => declared(label, 0x80, 0xe9, 0x9f))).toEqual([
    "€éŸ",
    "€éŸ",
    "€éŸ",
  ]);
});

test("what cannot be read is an InputError with its path and cause", () => {
  symlinkSync("loop", join(folder, "loop"));
  expect(() => readText(join(folder, "absent"), 9)).toThrow(new InputError(`${folder}/absent: no such file`));
  expect(() => readText(folder, 2 ** 20)).toThrow(`${folder}: is a folder, not a file`);
  expect(() => readText(folder, 9)).toThrow(`${folder}: is a folder, not a file`);
  expect(() => readText(join(folder, "loop"), 9)).toThrow(/loop: its symbolic links form a loop/);
  expect(() => readText("/dev/zero", 2 ** 20)).toThrow("larger than the limit of 1 MiB");
});

test("a stray byte in UTF-8 garbles nothing else", () => {
  expect(decodeText(Buffer.concat([Buffer.from("café # "), Buffer.of(0xb0)]))).toBe("café # °");
});
