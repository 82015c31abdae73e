import { makeFolder, replaceFile, writing } from "@goshawk/input";
import { accessSync, constants, rmSync } from "node:fs";
import { join } from "node:path";

const SUMMARY = "summary.json";

/** A new folder for each flight, so that a restart never replaces the log of the one before. */
export function folderForNow(): string {
  return join("out", `agent-${new Date().toISOString().replace(/[:.]/g, "-")}`);
}

export function prepareFolder(folder: string): void {
  writing(folder, () => {
    makeFolder(folder);
    accessSync(folder, constants.W_OK);
    // An earlier summary must not pass for that of a flight which is cut short.
    rmSync(join(folder, SUMMARY), { force: true });
  });
}

export function writeSummary(folder: string, summary: object): void {
  replaceFile(join(folder, SUMMARY), `${JSON.stringify({ formatVersion: 1, ...summary }, null, 2)}\n`);
}
