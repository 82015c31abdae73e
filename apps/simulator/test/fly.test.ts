import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { folder, LIGHT, POST_WORLD, read, run, save, start, until } from "./program.ts";

const MISSION = `fly --world post.world --start -1,0,1 --goal 5,0,1 ${LIGHT}`;
const FILES = ["flight.mcap", "reference.csv", "report.html", "summary.json", "trajectory.csv"];

const list = (name: string) => readdirSync(join(folder, name)).sort();
const table = (...path: string[]) => {
  const [header, ...rows] = read(...path)
    .trim()
    .split("\n");
  return { header, rows: rows.map((row) => row.split(",").map(Number)) };
};

beforeAll(() => {
  save("post.world", POST_WORLD);
  save("drawn.world", POST_WORLD.replaceAll("collision", "visual"));
});

test("a flight keeps the command-line contract", async () => {
  const { status, stdout } = await run(MISSION);
  expect(stdout).toMatch(/^reached: [^]*report\.html\n$/);
  expect(status).toBe(0);
  expect(list("out/post")).toEqual(FILES);

  const flown = table("out/post/trajectory.csv");
  const asked = table("out/post/reference.csv");
  expect(flown.header).toBe("t,x,y,z,vx,vy,vz,yaw");
  expect(asked.header).toBe("t,x,y,z,vx,vy,vz,ax,ay,az,yaw");
  expect(flown.rows[0]).toEqual([0, -1, 0, 1, 0, 0, 0, 0]);
  expect(asked.rows.map(([t]) => t)).toEqual(flown.rows.map((_, tick) => tick / 100));
  const x = asked.rows.map((row) => row[1]);
  const jerks = x.slice(3).map((last, i) => Math.abs(last - 3 * x[i + 2] + 3 * x[i + 1] - x[i]) * 1e6);
  expect(Math.max(...jerks)).toBeLessThan(8.001);

  const summary = JSON.parse(read("out/post/summary.json"));
  const steps = flown.rows
    .slice(1)
    .map((row, i) => Math.hypot(...[1, 2, 3].map((k) => row[k] - flown.rows[i][k])));
  const clearances = flown.rows.map(([, x, y, z]) => Math.min(z, Math.hypot(x - 2.5, y) - 0.3));
  expect(summary).toMatchObject({ formatVersion: 1, outcome: "reached", flightTime: flown.rows.at(-1)![0] });
  expect(summary.distance).toBeCloseTo(
    steps.reduce((sum, step) => sum + step),
    2,
  );
  expect(summary.minClearance).toBeCloseTo(Math.min(...clearances), 3);
  expect(summary.replanMs.median).toBeGreaterThan(0);
  expect(summary.fusionMs.max).toBeGreaterThanOrEqual(summary.fusionMs.p99);
});

test("a flight far from the origin is written as finely as one near it", async () => {
  const { status } = await run(
    `fly --world post.world --start 5e6,-5e6,1 --goal 5000002,-5e6,1 ${LIGHT} --out far`,
  );
  expect(status).toBe(0);
  const [flown, asked] = [table("far/trajectory.csv").rows, table("far/reference.csv").rows];
  expect(Math.max(...flown.map((row, i) => Math.abs(row[1] - asked[i][1])))).toBeLessThan(0.02);
});

test("a new result replaces the old one and nothing else, and an interrupted one replaces nothing", async () => {
  mkdirSync(join(folder, "kept"));
  save("kept/notes.txt", "mine");
  const { status } = await run(`fly --world forest --timeout 0.2 ${LIGHT} --out kept`);
  expect(status).toBe(1);
  expect(list("kept")).toEqual([...FILES, "notes.txt", "world.sdf"].sort());
  const before = FILES.map((name) => read("kept", name));
  expect(JSON.parse(read("kept/summary.json"))).toMatchObject({
    outcome: "timeout",
    settings: { vehicle: { radius: 0.42 } },
  });

  const stopped = start(`fly --world Forest --limits 0.1,1,1 ${LIGHT} --out kept`);
  await until(() => existsSync(join(folder, "kept/flight.partial.mcap")));
  stopped.child.kill("SIGINT");
  expect((await stopped.ended).stderr).toMatch(/did not end.*log so far is kept.flight\.partial\.mcap/);
  expect(list("kept")).toEqual([...FILES, "flight.partial.mcap", "notes.txt", "world.sdf"].sort());

  const endless = start(`fly --world forest --limits 0.1,1,1 ${LIGHT} --out kept`);
  await until(() => endless.output.stderr.includes("from the goal"));
  endless.child.kill("SIGKILL");
  await endless.ended;
  expect(FILES.map((name) => read("kept", name))).toEqual(before);

  const hopeless = await run(`${MISSION} --goal (2.5,0,1) --timeout 0.2 --out kept`);
  expect(hopeless.stderr).toMatch(/^warning: the goal 2.5,0,1 is inside the model "post"/);
  expect(list("kept")).toEqual([...FILES, "notes.txt"].sort());
});

test.each([
  ["fly --world post.world --start 2.5,0,1 --goal 5,0,1", /start 2.5,0,1 is inside the model "post"/],
  [
    "fly --world post.world --start 0,0,1 --goal 5,0,3 --altitude 0.5,2",
    /goal 5,0,3 is outside the altitude band/,
  ],
  ["fly --world post.world", /needs --start and --goal/],
  ["fly --world forest --goal NaN,0,1", /--goal: expected 3 finite numbers/],
  ["fly --world forest --goal 1 2 3", /--goal takes X,Y,Z as one word: write --goal 1,2,3/],
  [
    "fly --world drawn.world --start 2.5,0,1 --goal 5,0,1",
    /"post". It has no collision.*--ignore-model post\n$/,
  ],
  ["fly --world forrest", /neither a file nor a generated world \(forest/],
  ["fly --world \x1b[2J.world --start 0,0,1 --goal 1,0,1", /error: \?\[2J.world: no such file/],
  [
    "fly --world forest --camera d435 --set camera.mount.rotation=0,60,0",
    /could not move; a tilt of 0° would work/,
  ],
  ["fly --world forest --radios 1", /Did you mean --radius/],
  ["fly --world forest --out post.world", /post.world: cannot be written/],
])("%s is bad input", async (command, message) => {
  const { status, stderr } = await run(command.includes("--out") ? command : `${command} --out never`);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(2);
  expect(existsSync(join(folder, "never"))).toBe(false);
});
