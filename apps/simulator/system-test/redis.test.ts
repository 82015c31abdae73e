import { parse } from "csv-parse/sync";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { folder, LIGHT, POST_WORLD, read, run, save, start, until, watch } from "../test/program.ts";

const CAMPAIGN = `campaign --world post.world --start 0,0,1 --goal 5,0,1 --seeds 1-8 --wind 3 --keep all ${LIGHT}`;
const rowsOf = (out: string) => parse(read(out, "results.csv"), { columns: true });
const finished = () =>
  existsSync(join(folder, "remote/finished")) ? readdirSync(join(folder, "remote/finished")) : [];

let port: number;

function askRedis(...command: string[]): string[] {
  const login = ["-h", "127.0.0.1", "-p", String(port), "-a", "open-sesame"];
  return spawnSync("redis-cli", [...login, ...command], { encoding: "utf8" })
    .stdout.trim()
    .split("\n");
}

beforeAll(async () => {
  if (spawnSync("redis-server", ["--version"]).error)
    throw new Error("This test needs Debian's redis-server.");
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  port = probe.address().port;
  await once(probe.close(), "close");
  const options = [
    "--bind",
    "127.0.0.1",
    "--port",
    String(port),
    "--save",
    "",
    "--requirepass",
    "open-sesame",
  ];
  const server = watch(spawn("redis-server", options, { cwd: folder }));
  await until(() => server.output.stdout.includes("Ready to accept"));
});

test("a campaign survives the death of a worker and its own, flies what threads fly, and leaves Redis almost empty", async () => {
  const redis = `--redis redis://:open-sesame@127.0.0.1:${port}`;
  save("post.world", POST_WORLD);
  expect((await run(`${CAMPAIGN} --out local`)).status).toBe(0);

  const first = start(`${CAMPAIGN} --out remote ${redis}`);
  await until(() => first.output.stderr.includes("waiting for"));
  // The workers must get the world through Redis.
  rmSync(join(folder, "post.world"));
  const doomed = start(`worker --jobs 1 ${redis}`);
  await until(() => finished().length >= 2);
  const begun = () => doomed.output.stdout.split("flying").length;
  const before = begun();
  await until(() => begun() > before);
  doomed.child.kill("SIGKILL");
  first.child.kill("SIGKILL");
  await Promise.all([doomed.ended, first.ended]);

  const survivor = start(`worker --jobs 1 ${redis}`);
  await until(() => survivor.output.stdout.includes("reached"));
  save("post.world", POST_WORLD);
  expect((await run(`${CAMPAIGN} --out remote ${redis}`)).status).toBe(0);

  const completed = `${doomed.output.stdout}${survivor.output.stdout}`.match(/\S+(?=: reached)/g)!;
  expect(completed.sort()).toEqual(readdirSync(join(folder, "local/flights")).sort());
  expect(
    rowsOf("remote")
      .map(({ seed }) => seed)
      .join(""),
  ).toBe("12345678");
  for (const row of rowsOf("remote")) {
    expect(read("remote", row.folder, "trajectory.csv")).toBe(read("local", row.folder, "trajectory.csv"));
  }
  const left = askRedis("keys", "*");
  expect(left.filter((key) => !/:(meta|id|marker|stalled-check)$/.test(key))).toEqual([]);
  const sizes = left.map((key) => Number(askRedis("memory", "usage", key)));
  expect(sizes.reduce((sum, bytes) => sum + bytes)).toBeLessThan(2000);
  survivor.child.kill("SIGTERM");
  await survivor.ended;
});

test("a wrong password is bad input, and is not repeated", async () => {
  const { status, stderr } = await run(`worker --redis redis://:hunter2@127.0.0.1:${port}`);
  expect(stderr).toMatch(/^error: --redis: cannot use 127\.0\.0\.1:\d+ \(WRONGPASS/);
  expect(stderr).not.toContain("hunter2");
  expect(status).toBe(2);
});
