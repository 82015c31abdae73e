import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Texts by file name. */
export type Reports = ReadonlyMap<string, string>;

export function writeReports(folder: string, reports: Reports): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, text] of reports) writeFileSync(join(folder, name), text);
}

/** One message for each stored report that is missing, left over or different, with the first line that differs. */
export function compareReports(folder: string, reports: Reports): string[] {
  const stored = existsSync(folder) ? readdirSync(folder) : [];
  return [...new Set([...stored, ...reports.keys()])].flatMap((name) => {
    if (!stored.includes(name)) return `${name} is missing`;
    const now = reports.get(name)?.split("\n");
    if (!now) return `${name} describes something that is gone`;
    const before = readFileSync(join(folder, name), "utf8").split(/\r?\n/);
    const line = (before.length > now.length ? before : now).findIndex((_, at) => before[at] !== now[at]);
    return line < 0 ? [] : `${name}:${line + 1}\n  - ${before[line] ?? ""}\n  + ${now[line] ?? ""}`;
  });
}
