// npm runs this after installing in a checkout, before packing, and in its own clone of a git URL.
// Plain JavaScript, because for a global install npm leaves that clone without the build's tools.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import process from "node:process";

const FOR_GIT =
  "npm cannot build a git URL under --global. Run `npm pack URL`, and install the tarball that it writes.";
const FOR_CHECKOUT = "The build's tools are not installed. Run `npm ci --include=dev`.";

if (process.env.npm_command === "pack" && !existsSync("node_modules")) {
  // The standard output of `npm pack` is the tarball's name, which scripts read.
  spawnSync("npm ci --include=dev --ignore-scripts --no-dry-run", { stdio: ["ignore", 2, 2], shell: true });
}
if (existsSync("node_modules/tsx")) {
  const build = ["--import", "tsx", "tools/workspace/src/build.ts"];
  process.exitCode = spawnSync(process.execPath, build, { stdio: "inherit" }).status ?? 1;
} else {
  process.stderr.write(`${process.env.npm_config_global === "true" ? FOR_GIT : FOR_CHECKOUT}\n`);
  process.exitCode = 1;
}
