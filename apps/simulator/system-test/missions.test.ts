import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { folder, read, run } from "../test/program.ts";

const shared = process.env.GOSHAWK_SHARED;
let flights = 0;

const FOREST = ["worlds/forest/density01seed3.world", "0,0,1", "50,50,1", "--radius 0.42 --limits 5,5,8"];
const BUGTRAP = [
  "worlds/bugtrap.world",
  "-10,0,1",
  "40,0,1",
  "--radius 0.5 --limits 10,10,40 --ignore-model SQ01s",
];
const OFFICE = [
  "worlds/office.world",
  "28,8,1",
  "35.5,41,1",
  `--radius 0.2 --limits 3,6,35 --model-path ${shared}/worlds/models`,
];
const smallCase = (name, goal) => [`cases/${name}.world`, "0,0,1", goal, "--radius 0.3 --limits 5,5,8"];

/** Flies a mission, and has the referee find no collision in the true flight and no broken limit in the setpoints. */
async function flyAndJudge([world, start, goal, flags], extra) {
  const path = join(shared!, world);
  const out = `mission-${flights++}`;
  await run(`fly --world ${path} --start ${start} --goal ${goal} ${flags} ${extra} --out ${out}`);
  const [truth, setpoints] = ["trajectory.csv", "reference.csv"].map((file) => {
    const args = [join(shared!, "referee/referee"), path, file, "--goal", goal, ...flags.split(" ")];
    return JSON.parse(spawnSync("python3", args, { cwd: join(folder, out), encoding: "utf8" }).stdout);
  });
  expect([truth.collided, setpoints.withinLimits]).toEqual([false, true]);
  return { ...JSON.parse(read(out, "summary.json")), isAtGoal: truth.reached };
}

test.each([
  ["slips through a gap that is closed on the grid", "--seed 1083"],
  ["leaves its guide for another way round", "--seed 3007 --set planner.multiFidelity=false"],
])("a forest flight that %s arrives", async (_, flags) => {
  expect((await run(`fly --world forest ${flags} --out forest`)).status).toBe(0);
});

if (shared === undefined) {
  test.todo("the paper's worlds are flown only when GOSHAWK_SHARED names their folder");
} else {
  test.each([
    [FOREST, "paper", 84.5],
    [FOREST, "agile", 77],
    [BUGTRAP, "paper", Infinity],
    [BUGTRAP, "agile", Infinity],
    [OFFICE, "paper", Infinity],
    [OFFICE, "agile", Infinity],
    [smallCase("open-sky", "30,0,1"), "agile", 30.1],
    [smallCase("column", "20,0,1"), "agile", 21],
    [smallCase("column", "0,0,4"), "agile", 15],
    [smallCase("thin-poles", "20,0,1"), "agile", 21],
    [smallCase("over-and-under", "24,0,1"), "agile --altitude 0.5,4", 26],
    [smallCase("deep-trap", "40,0,1"), "agile", 200],
  ])("%j is reached by %s", async (mission, profile, longest) => {
    const summary = await flyAndJudge(mission, `--profile ${profile}`);
    expect(summary).toMatchObject({ outcome: "reached", isAtGoal: true });
    expect(summary.distance).toBeLessThan(longest);
  });

  test.each([
    [smallCase("column", "10,0,1"), /goal is inside an obstacle/],
    [smallCase("sealed-goal", "13,0,1"), /walled in/],
  ])("%j is unreachable", async (mission, reason) => {
    const summary = await flyAndJudge(mission, "--profile agile");
    expect(summary).toMatchObject({ outcome: "unreachable", reason: expect.stringMatching(reason) });
    expect(summary.flightTime).toBeLessThan(120);
  });
}
