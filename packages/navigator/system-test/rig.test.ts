import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const shared = process.env.GOSHAWK_SHARED;
const LIDAR = "--sensor mid360 --set camera.mount.rotation=0,20,0";

const ask = (command, args) =>
  JSON.parse(spawnSync(command, args, { cwd: join(__dirname, "../../.."), encoding: "utf8" }).stdout);

if (shared === undefined) {
  test.todo("the rig's sensors are flown only when GOSHAWK_SHARED names its folder");
} else {
  const out = mkdtempSync(join(tmpdir(), "goshawk-rig-"));
  afterAll(() => rmSync(out, { recursive: true }));

  test("the map of a real Kinect recording has few phantoms and misses nothing", () => {
    const score = ask(join(shared, "rig/map"), []);
    expect(score.phantomLitres).toBeLessThanOrEqual(100);
    expect(score.missedPercent).toBeLessThanOrEqual(0.5);
    expect(score.surfaceCalledFreePercent).toBeLessThanOrEqual(3);
    expect(score.openSpaceCalledFreePercent).toBeGreaterThanOrEqual(95);
  });

  test.each([
    ["field", "0,0,1.5", "50,0,1.5", LIDAR, 14],
    ["wall", "0,0,1.5", "14,0,1.5", "--plain m1", 25],
    ["grove", "0,0,1", "20,0,1", "--airframe", 10],
    ["grove", "0,0,1", "20,0,1", `--airframe ${LIDAR}`, 10],
    ["thin-poles", "0,0,1", "20,0,1", "--speckles 3", 10],
    ["door-150", "0,0,1.2", "10,-1,1.2", "--sensor d435", 8],
  ])("%s from %s to %s with %s is reached within %d s", (name, start, goal, flags, seconds) => {
    const world = join(shared, "cases", `${name}.world`);
    const mission = [
      "--world",
      world,
      "--start",
      start,
      "--goal",
      goal,
      "--timeout",
      `${seconds}`,
      "--out",
      out,
    ];
    expect(ask(join(shared, "rig/fly"), [...mission, ...flags.split(" ")]).outcome).toBe("reached");
    const judged = [
      join(shared, "referee/referee"),
      world,
      join(out, "trajectory.csv"),
      "--goal",
      goal,
      "--radius",
      "0.3",
    ];
    expect(ask("python3", judged)).toMatchObject({ reached: true, collided: false });
  });
}
