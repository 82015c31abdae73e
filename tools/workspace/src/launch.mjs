// Runs an app from the checkout, rebuilding it first if a source file is newer than the build.
// Plain JavaScript, so that the app starts in this process and receives its signals.
import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const root = join(import.meta.dirname, "../../..");
const [app] = process.argv.splice(2, 1);
const dist = join(root, "apps", app, "dist");

/** @returns {boolean} */
function isCurrent() {
  try {
    /** @type {{ startedAt: number, inputs: string[] }} */
    const { startedAt, inputs } = JSON.parse(readFileSync(join(dist, "inputs.json"), "utf8"));
    return inputs.every((input) => statSync(join(root, input)).mtimeMs <= startedAt);
  } catch {
    return false;
  }
}

if (!isCurrent()) {
  const build = ["--import", "tsx", "tools/workspace/src/build.ts", app];
  const { status } = spawnSync(process.execPath, build, { cwd: root, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
// npm runs scripts in the root; relative paths should mean what they meant to the user.
if (process.env.npm_lifecycle_script?.includes("launch.mjs") && process.env.INIT_CWD) {
  process.chdir(process.env.INIT_CWD);
}
await import(pathToFileURL(join(dist, "main.js")).href);
