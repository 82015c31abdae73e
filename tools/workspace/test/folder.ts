import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const ROOT = join(__dirname, "../../..");

const scratch = mkdtempSync(join(tmpdir(), "workspace-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A new folder with these files. Objects are written as JSON. */
export function folderWith(files: Record<string, string | object>) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}
