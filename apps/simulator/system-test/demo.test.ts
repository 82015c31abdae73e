import { loadWorld } from "@goshawk/world";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { folder, read, run, save, start, until } from "../test/program.ts";

const shared = process.env.GOSHAWK_SHARED;

// One tree stands on the straight line to the goal.
const TREES = [
  [5, 0.2, 0.6],
  [4, 4, 0.5],
  [6, -4.5, 0.8],
  [9, 4.2, 0.4],
  [10, -3.8, 0.5],
].map(
  ([x, y, radius], index) => `<model name="tree${index}"><pose>${x} ${y} 2 0 0 0</pose><link name="link">
    <collision name="trunk"><geometry><cylinder><radius>${radius}</radius><length>4</length></cylinder></geometry>
    </collision></link></model>`,
);
const GROUND = `<model name="ground"><link name="link"><collision name="plane"><geometry>
  <plane><normal>0 0 1</normal><size>100 100</size></plane></geometry></collision></link></model>`;
const MISSION = "--goal 11,0,1 --radius 0.42";
const DEMO = `demo --world trees.world --start 0,0,1 ${MISSION} --limits 3,5,8 --set camera.width=160 --set camera.height=120`;

beforeAll(() =>
  save("trees.world", `<sdf version="1.6"><world name="w">${GROUND}${TREES.join("")}</world></sdf>`),
);

function table(...path: string[]) {
  const [header, ...rows] = read(...path)
    .trim()
    .split("\n");
  return { header, rows: rows.map((row) => row.split(",").map(Number)) };
}

test.each(["px4", "ardupilot"])("the demo flies between trees as %s", async (autopilot) => {
  const { status, stdout, stderr } = await run(DEMO, `--autopilot ${autopilot} --out ${autopilot}`);
  expect(`${stderr}${stdout}`).toMatch(/^reached: /m);
  expect(status).toBe(0);
  const world = loadWorld(join(folder, "trees.world"));
  const { rows } = table(autopilot, "trajectory.csv");
  const clearance = Math.min(...rows.map(([, x, y, z]) => world.distance([x, y, z])));
  const [, x, y, z] = rows.at(-1)!;
  expect(clearance).toBeGreaterThan(0.42);
  expect(Math.hypot(x - 11, y, z - 1)).toBeLessThan(0.3);
  expect(table(autopilot, "reference.csv").header).toBe("t,x,y,z,vx,vy,vz,ax,ay,az,yaw");
  const summary = JSON.parse(read(autopilot, "summary.json"));
  expect(summary).toMatchObject({ minClearance: expect.closeTo(clearance, 3), agent: { autopilot } });
  expect(summary.replanMs.median).toBeGreaterThan(0);
  expect(existsSync(join(folder, autopilot, "report.html"))).toBe(true);

  if (shared === undefined) return console.warn("The referee was not asked: GOSHAWK_SHARED is not set.");
  for (const judged of ["trajectory.csv", "reference.csv --limits 3,5,8"]) {
    const args = [join(shared, "referee/referee"), ...`../trees.world ${judged} ${MISSION}`.split(" ")];
    const verdict = spawnSync("python3", args, { cwd: join(folder, autopilot), encoding: "utf8" });
    expect(verdict.stdout + verdict.stderr).toContain(
      '"reached": true, "collided": false, "withinLimits": true',
    );
  }
});

test("Ctrl-C ends both processes and leaves no half result", async () => {
  const { child, output, ended } = start(DEMO, "--out interrupted");
  await until(() => output.stderr.includes("agent: "));
  const agent = execFileSync("ps", ["-o", "pid=", "--ppid", `${child.pid}`], { encoding: "utf8" }).trim();
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  const state = () => spawnSync("ps", ["-o", "stat=", "-p", agent], { encoding: "utf8" }).stdout;
  await until(() => /^(Z|$)/.test(state()));
  expect(readdirSync(join(folder, "interrupted"))).toEqual([]);
});
