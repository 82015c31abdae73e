// The benchmark is bundled like the apps, so that it times the code that they run. A loader would add work to each closure.
import { build } from "esbuild";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const outfile = join(import.meta.dirname, "../dist/main.js");
await build({
  entryPoints: [join(import.meta.dirname, "main.ts")],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  external: ["commander", "quadprog", "yaml", "zod"],
  banner: {
    js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
  },
});
// npm runs scripts in the root; relative paths should mean what they meant to the user.
if (process.env.npm_lifecycle_script?.includes("launch.ts") && process.env.INIT_CWD)
  process.chdir(process.env.INIT_CWD);
await import(pathToFileURL(outfile).href);
