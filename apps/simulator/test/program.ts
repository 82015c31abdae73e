import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const LAUNCHER = join(__dirname, "../../../tools/workspace/src/launch.mjs");
const children = [];

/** The program's working folder. */
export const folder = mkdtempSync(join(tmpdir(), "goshawk l'été "));
afterAll(() => {
  children.forEach((child) => child.kill("SIGKILL"));
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** A small camera and map keep a short flight cheap. */
export const LIGHT = "--set camera.width=64 --set camera.height=48 --set planner.mapSize=10,10,4 --voxel 0.2";

export function start(...parts: (string | string[])[]) {
  const words = parts.flatMap((part) => (typeof part === "string" ? part.split(" ") : part));
  return watch(
    spawn(process.execPath, [LAUNCHER, "simulator", ...words], {
      cwd: folder,
      env: { PATH: process.env.PATH },
    }),
  );
}

/** Runs a command line that the program printed. */
export function shell(line: string) {
  const script = `sim() { "$NODE" "$LAUNCHER" simulator "$@"; }; ${line.replace(/^goshawk-sim/, "sim")}`;
  return watch(spawn("/bin/sh", ["-c", script], { cwd: folder, env: { NODE: process.execPath, LAUNCHER } }))
    .ended;
}

export function watch(child) {
  children.push(child);
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return { child, output, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}

export const run = (...parts: (string | string[])[]) => start(...parts).ended;
export const read = (...path: string[]) => readFileSync(join(folder, ...path), "utf8");
export const save = (name: string, content: string | Uint8Array) =>
  writeFileSync(join(folder, name), content);

export async function until(condition: () => unknown) {
  for (const deadline = Date.now() + 100_000; !condition(); await setTimeout(10)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
  }
}

/** Ground, and a post of radius 0.3 at (2.5, 0). */
export const POST_WORLD = `<sdf version="1.6"><world name="post">
  <include><uri>model://ground_plane</uri></include>
  <model name="post"><pose>2.5 0 2 0 0 0</pose><link name="link"><collision name="collision">
    <geometry><cylinder><radius>0.3</radius><length>4</length></cylinder></geometry>
  </collision></link></model>
</world></sdf>`;
