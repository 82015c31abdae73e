import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { findDependencyGaps } from "./dependencies.ts";
import { ROOT } from "./root.ts";
import { findSpecificationGaps } from "./specifications.ts";

function run(command: string): void {
  const { status } = spawnSync(command, { cwd: ROOT, stdio: "inherit", shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

if (process.argv.includes("--deep")) {
  process.env.PROPERTY_SCALE ??= "100";
  process.env.PROPERTY_SEED ??= String(randomInt(2 ** 31));
  console.log(`PROPERTY_SCALE=${process.env.PROPERTY_SCALE} PROPERTY_SEED=${process.env.PROPERTY_SEED}`);
}

const gaps = [...findSpecificationGaps(ROOT), ...findDependencyGaps(ROOT)];
if (gaps.length > 0) {
  console.error(gaps.join("\n"));
  process.exit(1);
}
run("npm run -s build");
// nx reads NX_BASE and NX_HEAD by itself.
run(`nx ${process.env.NX_BASE ? "affected" : "run-many"} --target=test --output-style=static`);
