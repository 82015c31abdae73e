import { build, type BuildResult } from "esbuild";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { compileKernels, KERNELS_SOURCE } from "./kernels.ts";
import { listFiles } from "./projects.ts";
import { replaceFile } from "./replace-file.ts";
import { ROOT } from "./root.ts";

const APPS: readonly string[] = ["simulator", "agent"];
const PAGE_LIBRARIES: readonly string[] = ["three", "uplot"];

/** Bundles `src/main.ts` and each `*.worker.ts` under `src`, side by side. Third-party packages stay outside the bundle. */
async function buildApp(app: string): Promise<void> {
  const startedAt = Date.now();
  const source = join(ROOT, "apps", app, "src");
  const dist = join(ROOT, "apps", app, "dist");
  const entries = [join(source, "main.ts"), ...listFiles(source, /\.worker\.ts$/)];
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: entries,
    entryNames: "[name]",
    outdir: dist,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    metafile: true,
    write: false,
    plugins: [
      {
        name: "third-party",
        setup: (bundler) =>
          bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
            // Without `sideEffects`, each thread would load every library of each package that it uses.
            kind === "entry-point" || path.startsWith("@goshawk/")
              ? undefined
              : { path, external: true, sideEffects: false },
          ),
      },
    ],
  });
  const page = await buildPage(dist);
  const files = [...page.outputFiles, ...outputFiles];
  for (const file of files) replaceFile(file.path, file.contents);
  // The bundle of a worker that is gone would otherwise be packed.
  for (const path of listFiles(dist, /\.js$/)) {
    if (!files.some((file) => file.path === path)) rmSync(path, { force: true });
  }
  const inputs = [KERNELS_SOURCE, ...Object.keys({ ...metafile.inputs, ...page.metafile.inputs })];
  // Some files are only read, and leave no code behind.
  const outputs = Object.values({ ...metafile.outputs, ...page.metafile.outputs });
  const bundled = [...new Set(outputs.flatMap((output) => Object.keys(output.inputs)))];
  replaceFile(join(dist, "inputs.json"), JSON.stringify({ startedAt, inputs, bundled }));
}

/** The report's script and style sheet, with their libraries and those libraries' licences inside. */
function buildPage(dist: string): Promise<BuildResult<{ metafile: true; write: false }>> {
  const source = join(ROOT, "apps/viewer/src/page");
  const notices = PAGE_LIBRARIES.map(
    (name) => `/*! ${name}\n${readFileSync(join(ROOT, "node_modules", name, "LICENSE"), "utf8")}*/`,
  );
  return build({
    absWorkingDir: ROOT,
    entryPoints: ["main.ts", "style.css"].map((file) => ({ in: join(source, file), out: "page" })),
    outdir: dist,
    bundle: true,
    minify: true,
    target: "es2022",
    banner: { js: notices.join("\n"), css: notices[PAGE_LIBRARIES.indexOf("uplot")] },
    metafile: true,
    write: false,
  });
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : APPS;
await compileKernels();
await Promise.all(chosen.map(buildApp));
