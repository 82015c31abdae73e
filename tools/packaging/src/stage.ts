import { readManifest, type Manifest, type Project } from "@goshawk/workspace";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const SPECIFICATION_LINK = /\]\(\.\.\/\.\.\/(specs\/[\w-]+\.md)/g;

/** Lays out a package as it is installed, under `stage`. In the checkout its manifest points at TypeScript. */
export function stagePackage(
  root: string,
  { folder, manifest }: Project,
  compiled: ReadonlyMap<string, string>,
  stage: string,
): void {
  const read = (path: string): string => readFileSync(join(root, path), "utf8");
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(stage, folder, path)), { recursive: true });
    writeFileSync(join(stage, folder, path), text);
  };
  const source = `${folder}/src/`;
  for (const [path, text] of compiled) {
    if (path.startsWith(source)) write(path.replace(source, "dist/"), text);
  }
  const readme = read(`${folder}/README.md`);
  for (const [, path] of readme.matchAll(SPECIFICATION_LINK)) {
    if (existsSync(join(root, path))) write(path, read(path));
  }
  write("README.md", readme.replace(SPECIFICATION_LINK, "]($1"));
  write("LICENSE", read("LICENSE"));
  write("package.json", `${JSON.stringify(installedManifest(manifest, readManifest(root)), null, 2)}\n`);
}

function installedManifest(manifest: Manifest, { engines }: Manifest): object {
  const { name, version, description, license, dependencies } = manifest;
  return {
    name,
    version,
    description,
    license,
    engines,
    type: "module",
    sideEffects: false,
    types: "./dist/index.d.ts",
    exports: {
      ".": { types: "./dist/index.d.ts", default: "./dist/index.js" },
      "./package.json": "./package.json",
    },
    files: ["dist", "specs"],
    dependencies,
  };
}
