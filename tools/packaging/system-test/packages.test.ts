// Needs an npm registry, and Debian's chromium.
import { listProjects, readManifest } from "@goshawk/workspace";
import { buildSync } from "esbuild";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { useBrowser } from "../../../apps/viewer/system-test/browser.ts";
import { ROOT } from "../test/samples.ts";
import { install, run, scratch } from "./scratch.ts";

const names = listProjects(ROOT, ["packages"]).map(({ folder }) => basename(folder));
const tarballs = join(scratch, "tarballs");
const openPage = useBrowser();
let folder: string;
let compilerOutput: string;

const installed = (name: string, file = "") => join(folder, "node_modules/@goshawk", name, file);
const tool = (name: string) => join(ROOT, "node_modules/.bin", name);

beforeAll(async () => {
  await run(ROOT, "npm", "run", "pack:all", "--", tarballs);
  const nodeTypes = `@types/node@${readManifest(ROOT).devDependencies!["@types/node"]}`;
  folder = await install(nodeTypes, ...readdirSync(tarballs).map((file) => join(tarballs, file)));
  for (const name of names) {
    const [, example] = /^```ts\n(.*?)^```/ms.exec(readFileSync(installed(name, "README.md"), "utf8"))!;
    writeFileSync(join(folder, `${name}.ts`), example);
  }
  copyFileSync(join(__dirname, "../examples/planner.ts"), join(folder, "composed.ts"));
  const compilerOptions = { strict: true, module: "nodenext", target: "es2023", types: ["node"] };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  compilerOutput = await run(folder, tool("tsc")).catch((error) => error.message);
});

test("the examples and the declarations type-check", () => {
  expect(compilerOutput).toBe("");
});

describe.each(names)("@goshawk/%s", (name) => {
  test("its example runs, and prints something", async () => {
    expect(await run(folder, process.execPath, `${name}.js`)).not.toBe("");
  });

  test("it is clean under publint, and has its licence", async () => {
    const tarball = join(tarballs, `goshawk-${name}-${readManifest(installed(name)).version}.tgz`);
    expect(await run(folder, tool("publint"), "--strict", "--level=warning", tarball)).toContain("All good");
    expect(existsSync(installed(name, "LICENSE"))).toBe(true);
  });
});

test("the composed planner passes the post and stops short of its shadow, in Node and in a browser", async () => {
  const printed = await run(folder, process.execPath, "composed.js");
  const [x, y] = printed.split(" ").at(-1)!.split(",").map(Number);
  expect(x).toBeGreaterThan(3);
  expect(x).toBeLessThan(5);
  expect(Math.abs(y)).toBeGreaterThan(0.5);

  buildSync({ absWorkingDir: folder, entryPoints: ["composed.js"], bundle: true, outfile: "bundle.js" });
  const script = readFileSync(join(folder, "bundle.js"), "utf8");
  const showLog = "console.log = (line) => (result.textContent = line);";
  writeFileSync(join(folder, "page.html"), `<h1 id="result"></h1><script>${showLog}${script}</script>`);
  const page = await openPage(join(folder, "page.html"));
  expect(await page.innerText("h1")).toBe(printed.trim());
});
