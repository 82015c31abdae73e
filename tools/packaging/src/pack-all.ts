import { listProjects, type Project } from "@goshawk/workspace";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { compilePackages } from "./compile.ts";
import { ROOT } from "./root.ts";
import { stagePackage } from "./stage.ts";

const packages = listProjects(ROOT, ["packages"]);

function packInto(destination: string): void {
  const stage = mkdtempSync(join(tmpdir(), "goshawk-pack-"));
  try {
    const compiled = compilePackages(ROOT);
    for (const project of packages) stagePackage(ROOT, project, compiled, stage);
    const folders = packages.map(({ folder }) => `./${folder}`);
    const pack = ["pack", "--loglevel=error", "--pack-destination", destination, ...folders];
    execFileSync("npm", pack, { cwd: stage, stdio: ["ignore", "ignore", "inherit"] });
  } finally {
    rmSync(stage, { recursive: true });
  }
}

/** The packages of ours that one needs, directly or not. No registry has them, so they are installed with it. */
function companionsOf({ manifest: { dependencies = {} } }: Project): Project[] {
  const direct = packages.filter(({ manifest }) => manifest.name in dependencies);
  const all = new Set([...direct, ...direct.flatMap(companionsOf)]);
  return packages.filter((project) => all.has(project));
}

function describe(project: Project): string {
  const companions = companionsOf(project).map(({ folder }) => basename(folder));
  const tarball = `goshawk-${basename(project.folder)}-${project.manifest.version}.tgz`;
  return companions.length > 0 ? `${tarball.padEnd(30)} install with ${companions.join(", ")}` : tarball;
}

const [chosen = join(ROOT, "out/packages"), ...extra] = process.argv.slice(2);
if (chosen.startsWith("-") || extra.length > 0) {
  console.error("usage: npm run pack:all -- [FOLDER]");
  process.exit(2);
}
const destination = resolve(process.env.INIT_CWD ?? ".", chosen);
try {
  mkdirSync(destination, { recursive: true });
} catch (error) {
  console.error(`error: cannot make the folder: ${(error as Error).message}`);
  process.exit(2);
}
packInto(destination);
console.log([`In ${destination}:`, ...packages.map(describe)].join("\n  "));
