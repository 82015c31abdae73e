import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "./replace-file.ts";
import { ROOT } from "./root.ts";

export const KERNELS_SOURCE = "packages/voxel-map/assembly/kernels.ts";
const COMPILED = join(ROOT, "packages/voxel-map/src/pixels/compiled.ts");
const FLAGS: readonly string[] = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert"];

/** Compiles the AssemblyScript into a TypeScript module, which every bundler and browser loads without a file or a wait. */
export async function compileKernels(): Promise<void> {
  const source = readFileSync(join(ROOT, KERNELS_SOURCE));
  const hash = createHash("sha256").update(source).update(FLAGS.join()).digest("hex");
  const heading = `// Compiled from assembly/kernels.ts by \`npm run build\`: ${hash}\n`;
  if (existsSync(COMPILED) && readFileSync(COMPILED, "utf8").startsWith(heading)) return;
  // It takes a second to load, so only when needed.
  const { main } = await import("assemblyscript/asc");
  let binary: Uint8Array | string = "";
  const { error } = await main([KERNELS_SOURCE, "--baseDir", ROOT, "--outFile", "kernels.wasm", ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_, contents) => void (binary = contents),
  });
  if (error) throw error;
  const bytes = `Uint8Array.from([${[...binary].join()}])`;
  replaceFile(COMPILED, `${heading}export const BINARY: Uint8Array<ArrayBuffer> = ${bytes};\n`);
}
