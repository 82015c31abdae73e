import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { folderWith, ROOT } from "./folder.ts";

test.each([
  [{ npm_config_global: "true" }, "npm pack URL"],
  [{}, "npm ci --include=dev"],
])("without the build's tools, under %j, the advice is %s", (env, advice) => {
  const script = join(ROOT, "tools/workspace/src/prepare.mjs");
  const ended = spawnSync(process.execPath, [script], { cwd: folderWith({}), env, encoding: "utf8" });
  expect(ended).toMatchObject({ status: 1, stderr: expect.stringContaining(advice) });
});
