import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

export const scratch = mkdtempSync(join(tmpdir(), "goshawk install "));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// `npm run` puts the checkout's tools on the PATH, where they would hide what an installation lacks.
const PATH = process.env
  .PATH!.split(delimiter)
  .filter((folder) => !folder.includes("node_modules"))
  .join(delimiter);
const env = { ...process.env, PATH, npm_config_loglevel: "error", npm_config_prefer_offline: "true" };

/** Gives the standard output. Throws with all output unless the exit status is 0. */
export async function run(cwd: string, program: string, ...words: string[]) {
  try {
    return (await promisify(execFile)(program, words, { cwd, env, timeout: 240_000 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** A new project outside the checkout, with only these installed. */
export async function install(...sources: string[]) {
  const folder = mkdtempSync(join(scratch, "user-"));
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await run(folder, "npm", "install", "--no-audit", "--no-fund", ...sources);
  return folder;
}
