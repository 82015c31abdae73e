import { parse } from "csv-parse/sync";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { folder, LIGHT, POST_WORLD, read, run, save, shell, start, until } from "./program.ts";

const rowsOf = (out: string) => parse(read(out, "results.csv"), { columns: true });
const finished = (out: string) => {
  const path = join(folder, out, "finished");
  const names = existsSync(path) ? readdirSync(path).filter((name) => !name.startsWith(".")) : [];
  return names.map((name) => `${name} ${statSync(join(path, name)).mtimeMs}`);
};

beforeAll(() => save("=post's.world", POST_WORLD));

test("a killed campaign resumes without losing or repeating a flight", async () => {
  const command = `campaign --world =post's.world --start 0,2,1 --goal 1,2,1 --seeds 1-6 --wind 2 --jobs 1 ${LIGHT}`;
  const first = start(command);
  await until(() => finished("out/campaign").length >= 2);
  first.child.kill("SIGKILL");
  await first.ended;
  const before = finished("out/campaign");
  expect(before.length).toBeLessThan(6);

  const { status, stdout } = await run(command);
  expect(stdout).toMatch(/6 of 6 +\| 61.0 to 100.0%/);
  expect(status).toBe(0);
  expect(finished("out/campaign")).toEqual(expect.arrayContaining(before));
  expect(rowsOf("out/campaign").map(({ world, seed }) => `${world} ${seed}`)).toEqual(
    [1, 2, 3, 4, 5, 6].map((seed) => `'=post's.world ${seed}`),
  );
  expect(existsSync(join(folder, "out/campaign/flights"))).toBe(false);
});

test("a failure keeps its log, and its command flies the same flight", async () => {
  save(
    "plan.yaml",
    `worlds:
  - { world: "=post's.world", start: [-1, 2, 1], goal: [0, 2, 1], timeout: 4 }
seeds: 7
settings:
  quick: { camera: { noise: 0.002 } }
  slow: { camera: { noise: 0.002 }, vehicle: { limits: { velocity: 0.1 } } }`,
  );
  const { status, stdout } = await run(`campaign plan.yaml --out mixed --wind 2 ${LIGHT}`);
  expect(status).toBe(1);
  const [quick, slow] = rowsOf("mixed");
  expect(quick).toMatchObject({ settings: "quick", outcome: "reached", folder: "" });
  expect(slow).toMatchObject({ settings: "slow", outcome: "timeout", seed: "7" });
  expect(stdout).toContain(slow.command);
  expect(readdirSync(join(folder, "mixed", slow.folder))).toContain("flight.mcap");
  expect(read("mixed/campaign.html")).toContain("<html");

  expect((await shell(`${slow.command} --out again`)).status).toBe(1);
  expect(read("again/trajectory.csv")).toBe(read("mixed", slow.folder, "trajectory.csv"));
});

test("an interrupted campaign removes its half-written flights, and says how to go on", async () => {
  const endless = start(`campaign --world forest --limits 0.1,1,1 --keep all --out stopped ${LIGHT}`);
  const flights = join(folder, "stopped/flights");
  await until(() => existsSync(flights) && readdirSync(flights, { recursive: true }).length > 2);
  endless.child.kill("SIGINT");
  expect((await endless.ended).stderr).toMatch(/stopped after 0 of 1 flights; the same command resumes/);
  expect(readdirSync(flights)).toEqual([]);
});

test("a worker refuses a URL that is not Redis's, without repeating it", async () => {
  const { status, stderr } = await run("worker --redis http://user:secret@127.0.0.1");
  expect(stderr).toBe("error: --redis: expected a URL such as redis://127.0.0.1:6379\n");
  expect(status).toBe(2);
});
