import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compareReports, writeReports } from "../src/reports.ts";
import { signaturesOf } from "../src/signatures.ts";

test("a report has the exports and all types behind them, without comments, private members or internals", () => {
  const files = new Map([
    ["a/index.d.ts", 'export { Grid, limit as LIMIT } from "./grid.js"; export type { Vec3 } from "other";'],
    ["a/cell.d.ts", "type Index = number; export type Cell = Index[]; export type Unused = 1; export {};"],
    [
      "a/grid.d.ts",
      `import type { Cell } from "./cell.js";
       /** Holds cells; see {@link internal}. */
       export declare class Grid { private words; at(cell: Cell): boolean; }
       export declare const limit = 3;
       export declare function internal(): void;`,
    ],
  ]);
  expect(signaturesOf(files, "a/index.d.ts").split("\n\n")).toEqual([
    "export class Grid {\n    at(cell: Cell): boolean;\n}",
    'export { limit as LIMIT } from "./grid.js";',
    "export const limit = 3;",
    'export { Vec3 } from "other";',
    "// Not exported, but part of the above.",
    "type Cell = Index[];",
    "type Index = number;",
  ]);
});

test("every difference from the stored reports is named", () => {
  const folder = mkdtempSync(join(tmpdir(), "reports-"));
  const reports = (texts) => new Map<string, string>(Object.entries(texts));
  writeReports(folder, reports({ changed: "a\nb", cut: "a\nb", gone: "a", grown: "a", same: "a" }));
  const differences = compareReports(
    folder,
    reports({ changed: "a\nc", cut: "a", grown: "a\nb", new: "", same: "a" }),
  );
  rmSync(folder, { recursive: true });
  expect(differences).toEqual([
    "changed:2\n  - b\n  + c",
    "cut:2\n  - b\n  + ",
    "gone describes something that is gone",
    "grown:2\n  - \n  + b",
    "new is missing",
  ]);
});
