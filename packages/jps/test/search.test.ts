import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { BitGrid, JumpPointSearch, type Cell } from "../src/index.ts";
import { dijkstra, openLength, walk } from "./oracle.ts";
import { halls, Scene, scenes } from "./scenes.ts";

function solve(scene: Scene, budget?: number, search = new JumpPointSearch()) {
  return search.search(scene.grid(), scene.start, scene.goal, { budget });
}

test("JPS-1: a path is found exactly when one exists", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const exists = dijkstra(scene).length < Infinity;
      const { status, expanded } = solve(scene);
      expect(status).toBe(exists ? "found" : "unreachable");
      reach("none", !exists);
      reach("none, after a long search", !exists && expanded >= 1024);
      reach("one, after a long search", exists && expanded > 1024);
    },
    {
      runs: 500,
      reach: { none: 0.1, "none, after a long search": 0.005, "one, after a long search": 0.004 },
    },
  );
});

test("JPS-2: the path is as short as Dijkstra's on the same grid", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const result = solve(scene);
      const cost = result.status === "found" ? result.cost : Infinity;
      expect(cost).toBeCloseTo(dijkstra(scene).length, 8);
      const detour = cost < Infinity && cost > openLength(scene) + 1e-6;
      const density = scene.blocked.filter(Boolean).length / scene.blocked.length;
      reach("dense", detour && density > 0.2);
      reach("sparse", detour && density < 0.05);
      reach("over two words", detour && Math.abs(scene.start[0] - scene.goal[0]) > 64);
      reach("long search", detour && result.expanded > 1024);
    },
    { runs: 700, reach: { dense: 0.03, sparse: 0.01, "over two words": 0.005, "long search": 0.005 } },
  );
});

test("JPS-3: the path joins start and goal, turns at each waypoint, and neither enters nor cuts a blocked cell", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const result = solve(scene);
      if (result.status !== "found") return;
      const { faults, length } = walk(scene, result.waypoints);
      expect(faults).toEqual([]);
      expect([result.waypoints[0], result.waypoints.at(-1)]).toEqual([scene.start, scene.goal]);
      expect(result.cost).toBeCloseTo(length, 8);
      reach("winding", result.waypoints.length > 6);
    },
    { runs: 300, reach: { winding: 0.1 } },
  );
});

test("JPS-4: no equally short path climbs and sinks less", () => {
  // Around a cube, the ways over and beside it are equally long.
  const cubes = fc.record({
    half: fc.nat(2),
    axis: fc.nat(1),
    flip: fc.boolean(),
    run: fc.integer({ min: 2, max: 6 }),
  });
  const ties = cubes.map(({ half, axis, flip, run }) => {
    const scene = new Scene([17, 17, 17]).fill(Array(3).fill(8 - half), Array(3).fill(8 + half));
    const end = (sign) => [8, 8, 8].with(axis, 8 + sign * (half + run)) as unknown as Cell;
    [scene.start, scene.goal] = flip ? [end(1), end(-1)] : [end(-1), end(1)];
    return scene;
  });
  checkProperty(
    fc.oneof({ arbitrary: scenes, weight: 3 }, { arbitrary: ties, weight: 1 }),
    (scene, reach) => {
      const result = solve(scene);
      if (result.status !== "found") return;
      const { climb } = dijkstra(scene);
      expect(walk(scene, result.waypoints).climb).toBe(climb);
      reach("level detour", climb === 0 && scene.size[2] > 1 && result.cost > openLength(scene) + 1e-6);
      reach("must leave the layers", climb > Math.abs(scene.start[2] - scene.goal[2]));
    },
    { runs: 250, reach: { "level detour": 0.1, "must leave the layers": 0.03 } },
  );
});

test("JPS-5: an instance that has served other queries and grids answers like a fresh one", () => {
  const query = fc.tuple(fc.oneof(scenes, halls), fc.constantFrom(undefined, undefined, 5, 1500));
  checkProperty(
    fc.array(query, { minLength: 6, maxLength: 10 }),
    (queries, reach) => {
      const used = new JumpPointSearch();
      const results = queries.map(([scene, budget]) => solve(scene, budget, used));
      expect(results).toEqual(queries.map(([scene, budget]) => solve(scene, budget)));
      const earlier = results.slice(0, -1);
      reach("after a long search", Math.max(...earlier.map((result) => result.expanded)) > 1024);
      reach(
        "after a search cut short",
        new Set(earlier.map((result) => result.status)).has("budget-exceeded"),
      );
    },
    { runs: 40, reach: { "after a long search": 0.1, "after a search cut short": 0.3 } },
  );
});

test("JPS-6: a budget is kept, changes nothing if it suffices, and else gives a legal path to the nearest cell so far", () => {
  checkProperty(
    fc.tuple(scenes, fc.noBias(fc.integer({ min: 0, max: 12 }))),
    ([scene, tenths], reach) => {
      const full = solve(scene);
      const budget = Math.floor((full.expanded * tenths) / 10);
      const result = solve(scene, budget);
      reach("just enough", budget === full.expanded);
      if (budget >= full.expanded) return expect(result).toEqual(full);
      expect(result).toMatchObject({ status: "budget-exceeded", expanded: budget });
      const end = result.waypoints.at(-1);
      const { faults } = walk(scene, result.waypoints);
      expect([faults, result.waypoints[0]]).toEqual([[], scene.start]);
      const gap = (cell) => cell.reduce((sum, value, axis) => sum + (value - scene.goal[axis]) ** 2, 0);
      expect(gap(end)).toBeLessThanOrEqual(gap(solve(scene, budget >> 1).waypoints.at(-1)));
      reach("progress", gap(end) < gap(scene.start));
    },
    { runs: 300, reach: { "just enough": 0.03, progress: 0.2 } },
  );
});

describe("in a large grid whose layers differ", () => {
  function yard(walls: number[][]) {
    const grid = new BitGrid([400, 400, 20]);
    for (const [x0, y0, x1, y1] of walls)
      for (let z = 0; z < 20; z++)
        for (let y = y0; y <= y1; y++)
          for (let x = x0; x <= x1; x++) {
            grid.setBlocked(x, y, z);
            if ((7 * x + 3 * y + z) % 11 === 0) grid.setBlocked(x - 1, y - 1, z);
          }
    return grid;
  }
  const deadEnd = [
    [100, 100, 250, 100],
    [100, 250, 250, 250],
    [250, 100, 250, 250],
  ];

  test("a dead end is left without searching its volume", () => {
    const result = new JumpPointSearch().search(yard(deadEnd), [220, 170, 8], [390, 170, 8], {
      budget: 10_000,
    });
    expect(result.status).toBe("found");
  });

  test.each(["goal", "start"])("a room sealed around the %s is proven so on a small budget", (inside) => {
    const grid = yard([...deadEnd, [100, 100, 100, 250]]);
    const ends: Cell[] = [
      [390, 170, 8],
      [220, 170, 8],
    ];
    const [start, goal] = inside === "goal" ? ends : ends.reverse();
    expect(new JumpPointSearch().search(grid, start, goal, { budget: 10_000 }).status).toBe("unreachable");
  });

  test.each(["goal", "start"])(
    "so is a closed box around the %s, which a view from above misses",
    (inside) => {
      const scene = new Scene([200, 200, 20])
        .fill([20, 20, 2], [70, 70, 17])
        .fill([21, 21, 3], [69, 69, 16], 0);
      for (let index = 0; index < scene.blocked.length; index += 97) scene.blocked[index] = 1;
      const ends: Cell[] = [
        [190, 170, 8],
        [40, 40, 8],
      ];
      [scene.start, scene.goal] = inside === "goal" ? ends : ends.reverse();
      expect(solve(scene, 4096).status).toBe("unreachable");
    },
  );
});

describe("the ends of a query", () => {
  const grid = new BitGrid([4, 4, 4]);
  grid.setBlocked(1, 1, 1);
  const search = (start, goal, budget?) => new JumpPointSearch().search(grid, start, goal, { budget });

  test("may be the same cell", () => {
    expect(search([2, 2, 2], [2, 2, 2], 0)).toEqual({
      status: "found",
      waypoints: [[2, 2, 2]],
      cost: 0,
      expanded: 0,
    });
  });

  test("are reported when blocked or outside", () => {
    expect(search([1, 1, 1], [0, 0, 0]).status).toBe("start-blocked");
    expect(search([-1, 0, 0], [0, 0, 0]).status).toBe("start-blocked");
    expect(search([0, 0, 0], [1, 1, 1]).status).toBe("goal-blocked");
    expect(search([0, 0, 0], [0, 0, 4]).status).toBe("goal-blocked");
  });

  test("are refused by name, like the budget, when they are not integers", () => {
    expect(() => search([0.5, 0, 0], [0, 0, 0])).toThrow(
      "The start must be three integers, not (0.5, 0, 0).",
    );
    expect(() => search([0, 0, 0], [0, NaN, 0])).toThrow("The goal must be three integers, not (0, NaN, 0).");
    for (const budget of [-1, 2.5, NaN])
      expect(() => search([0, 0, 0], [3, 3, 3], budget)).toThrow(`not ${budget}.`);
  });
});
