import type { Vec3 } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { generateWorld, worldKinds, type GeneratedWorld } from "../src/index.ts";

const STEP = 0.25;

function treesOf(seed: number, size?: number) {
  const shapes = generateWorld("forest", seed, { size }).world.models.flatMap((model) => model.shapes);
  expect(shapes[0]).toEqual({ kind: "plane", point: [0, 0, 0], normal: [0, 0, 1] });
  return shapes.filter((shape) => shape.kind === "cylinder");
}

/** The Kolmogorov–Smirnov statistic against an even spread; infinite if a value is out of range. */
function unevenness(values: number[], min: number, max: number): number {
  const shares = values.map((value) => (value - min) / (max - min)).sort((a, b) => a - b);
  if (shares[0] < 0 || shares.at(-1)! > 1) return Infinity;
  return (
    Math.sqrt(shares.length) *
    Math.max(...shares.map((share, i) => Math.abs(share - (i + 0.5) / shares.length)))
  );
}

/** A flood fill at the start's height that tries the cells nearest to the goal first. */
function isPassable({ world, start, goal, radius }: GeneratedWorld): boolean {
  const seen = new Set<string>();
  const open: Vec3[] = [start];
  const toGo = ([x, y]: Vec3) => Math.hypot(x - goal[0], y - goal[1]);
  for (let point = open.pop(); point !== undefined; point = open.pop()) {
    if (toGo(point) < STEP) return true;
    const [x, y, z] = point;
    if (
      seen.has(`${x},${y}`) ||
      toGo(point) > toGo(start) + 15 ||
      world.distance(point, 1) < radius + STEP / 2
    )
      continue;
    seen.add(`${x},${y}`);
    const next: Vec3[] = [
      [x + STEP, y, z],
      [x - STEP, y, z],
      [x, y + STEP, z],
      [x, y - STEP, z],
    ];
    open.push(...next.sort((a, b) => toGo(b) - toGo(a)));
  }
  return false;
}

test("WORLD-10: a forest has the paper's statistics, and depends on its seed alone", () => {
  checkProperty(
    fc.integer(),
    (seed) => {
      const trees = treesOf(seed);
      expect(trees).toHaveLength(250);
      expect(trees.every(({ pose, length }) => pose.position[2] === length / 2)).toBe(true);
      const scores = [
        ...[0, 1].map((axis) =>
          unevenness(
            trees.map(({ pose }) => pose.position[axis]),
            2,
            48,
          ),
        ),
        unevenness(
          trees.map(({ radius }) => radius),
          0.25,
          1,
        ),
        unevenness(
          trees.map(({ length }) => length),
          2,
          5,
        ),
      ];
      expect(Math.max(...scores)).toBeLessThan(3);
      expect(JSON.stringify(treesOf(seed))).toBe(JSON.stringify(trees));
      expect(treesOf(seed + 1)[0]).not.toEqual(trees[0]);
    },
    { runs: 20 },
  );
});

test("WORLD-11: a generated bugtrap or office blocks the straight way and leaves another open", () => {
  checkProperty(
    fc.tuple(fc.constantFrom("bugtrap", "office"), fc.nat()),
    ([kind, seed], reach) => {
      const generated = generateWorld(kind, seed);
      const { world, start, goal, radius } = generated;
      const line = Array.from({ length: 501 }, (_, i) =>
        start.map((from, axis) => from + ((goal[axis] - from) * i) / 500),
      );
      const clearances = line.map(([x, y, z]) => world.distance([x, y, z]));
      expect(Math.min(...clearances)).toBeLessThan(radius);
      expect([clearances[0], clearances[500]]).toEqual([1, 1]);
      expect(isPassable(generated)).toBe(true);
      reach(kind);
    },
    { runs: 30, reach: { bugtrap: 0.1, office: 0.1 } },
  );
});

test.each([0, 1, 2, 3])(
  "building %d is closed to the outside, and has a way from the start up to the goal",
  (seed) => {
    const { world, start, goal, radius, altitude } = generateWorld("building", seed);
    const seen = new Map([["0,0,0", [0, 0, 0]]]);
    let nearest = Infinity;
    for (const cell of seen.values()) {
      const point = cell.map((steps, axis) => start[axis] + 0.3 * steps);
      if (world.distance(point, 1) < radius + 0.15) continue;
      nearest = Math.min(nearest, Math.hypot(...point.map((value, axis) => value - goal[axis])));
      if (seen.size > 1e5) throw new Error("the flood has left the building");
      for (let n = 0; n < 6; n++) {
        const next = cell.with(n >> 1, cell[n >> 1] + (n & 1 ? 1 : -1));
        seen.set(next.join(), next);
      }
    }
    expect(goal[2]).toBeGreaterThan(start[2] + 2.9);
    expect(goal[2]).toBeLessThan(altitude[1]);
    expect(nearest).toBeLessThan(0.3);
  },
);

test("a larger forest is as dense", () => {
  expect(treesOf(1, 4 + 46 * 3)).toHaveLength(250 * 9);
  expect(generateWorld("forest", 1, { size: 142 }).goal).toEqual([142, 142, 1]);
});

test.each(worldKinds)("a %s refuses a seed that is not whole and a size past the limit", (kind) => {
  expect(() => generateWorld(kind, 0.5)).toThrow(/seed/);
  expect(() => generateWorld(kind, 1, { size: 1e6 })).toThrow(/size/);
});
