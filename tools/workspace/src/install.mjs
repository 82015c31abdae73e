// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import process from "node:process";

const installed = statSync("node_modules/.package-lock.json", { throwIfNoEntry: false });
if (installed === undefined || installed.mtimeMs < statSync("package-lock.json").mtimeMs - 1000) {
  process.exitCode = spawnSync("npm ci --include=dev", { stdio: "inherit", shell: true }).status ?? 1;
}
