import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadWorld } from "../src/index.ts";
import { folder, save } from "../test/support/files.ts";

// Needs Debian's octomap-tools.
const run = (tool: string, ...args: string[]) => execFileSync(tool, args, { cwd: folder, stdio: "pipe" });

test("a map that graph2tree built holds the very voxels that bt2vrml lists", () => {
  const steps = (count: number, from: number) => Array.from({ length: count }, (_, i) => from + 0.1 * i);
  const wall = steps(30, -0.95).flatMap((y) => steps(20, -0.45).map((z) => [3.05, y, z]));
  const block = steps(8, -2.35).flatMap((x) =>
    steps(8, -1.55).flatMap((y) => steps(8, 0.05).map((z) => [x, y, z])),
  );
  save(
    "scan.log",
    ["NODE 0 0 0 0 0 0", ...[...wall, ...block].map((point) => point.join(" ")), ""].join("\n"),
  );
  run("log2graph", "scan.log", "scan.graph");
  run("graph2tree", "-i", "scan.graph", "-o", "map.bt", "-res", "0.1");
  run("bt2vrml", "map.bt");

  const world = loadWorld(join(folder, "map.bt"));
  const listing = readFileSync(join(folder, "map.bt.wrl"), "utf8");
  const cubes = [...listing.matchAll(/translation (\S+) (\S+) (\S+)[^]*?size (\S+)/g)].map((found) =>
    found.slice(1).map(Number),
  );
  expect(new Set(cubes.map((cube) => cube[3])).size).toBeGreaterThan(1);
  for (const [x, y, z, side] of cubes) expect(world.distance([x, y, z])).toBeLessThan(1e-4 - side / 2);

  const [shape] = world.models[0].shapes;
  const boxes = shape.kind === "voxels" ? shape.boxes : [];
  let cells = 0;
  for (let at = 0; at < boxes.length; at += 6)
    cells += [0, 1, 2].reduce((product, i) => product * (boxes[at + 3 + i] - boxes[at + i]), 1);
  expect(cells).toBe(wall.length + block.length);
  expect(cubes.reduce((volume, cube) => volume + cube[3] ** 3, 0)).toBeCloseTo(cells / 1000, 6);
  expect(world.distance([1, 0, 0])).toBeCloseTo(2, 6);
});
