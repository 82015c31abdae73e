import { POST_WORLD, read, run, save } from "./program.ts";

const PLAN_ROW = /^ *(\S*) [┤│]/;

test("inspect prints bounds, contents, clearances and a plan whose labels place what it shows", async () => {
  save("post.world", POST_WORLD.replace("2.5 0 2", "4 -2 2").replace("0.3", "0.02"));
  const { status, stdout } = await run(
    "inspect post.world --area -9,-9,9,9 --start -2,4,1 --goal 4,-2,1 --height 3",
  );
  expect(status).toBe(0);
  expect(stdout).toContain("x 3.98 to 4.02, y -2.02 to -1.98, z 0 to 4");
  expect(stdout).toContain("2 models with 1 plane, 1 cylinder");
  expect(stdout).toMatch(/Start: +-2,4,1 is 1 m from ground_plane\nGoal: +4,-2,1 is inside post/);
  const lines = stdout.trimEnd().split("\n");
  const placeOf = (mark: string) => {
    const row = lines.find((line) => PLAN_ROW.test(line) && line.includes(mark))!;
    return [parseFloat(lines.at(-1)!.slice(row.indexOf(mark))), Number(PLAN_ROW.exec(row)![1])];
  };
  expect([placeOf("S"), placeOf("G")]).toEqual([
    [-2, 4],
    [4, -2],
  ]);
});

test("a thin pole shows in a wide plan and in its image, and the ground does not", async () => {
  save("pole.world", POST_WORLD.replace("2.5 0 2", "103 47 2").replace("0.3", "0.02"));
  const { stdout } = await run("inspect pole.world --area -500,-500,500,500 --image plan.svg");
  expect(stdout.match(/[▀▄█]/g)).toHaveLength(1);
  expect(read("plan.svg").match(/v1h-\d+z/g)!.length).toBeLessThanOrEqual(2);
  expect(read("plan.svg")).toMatch(/v1h-\dz/);
});

test("a generated world brings its start and goal, and lists its models on request", async () => {
  const { stdout } = await run("inspect forest --seed 3 --all");
  expect(stdout).toMatch(/tree_249 +1 cylinder[^]*Goal: +50,50,1/);
});

test.each([
  ["inspect absent.world", "absent.world: no such file"],
  ["inspect forest --area 1,1,1,5", "--area: the corners"],
  ["inspect forest --image plan.png", "must end in .svg"],
  ["inspect bugtrap --image /dev/null/plan.svg", "plan.svg: cannot be written"],
])("%s exits 2 with the cause", async (command, cause) => {
  const { status, stderr } = await run(command);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
