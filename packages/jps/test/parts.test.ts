import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { PACKED } from "../src/bit-grid.ts";
import { Flood } from "../src/flood.ts";
import { FloorPlan } from "../src/floor-plan.ts";
import { NO_NODE, NodeTable } from "../src/node-table.ts";
import { OpenList } from "../src/open-list.ts";
import { dijkstra, openLength } from "./oracle.ts";
import { clutter } from "./scenes.ts";

test("JPS-8: a flood connects two cells exactly when a path joins them", () => {
  const flood = new Flood();
  checkProperty(
    clutter,
    (scene, reach) => {
      const cells = scene.grid()[PACKED];
      flood.begin(cells, cells.indexOf(...scene.start), cells.indexOf(...scene.goal));
      let state = flood.advance(cells, 7);
      while (state === "spreading") state = flood.advance(cells, 7);
      expect(state).toBe(dijkstra(scene).length < Infinity ? "connected" : "sealed");
      reach(state);
      reach("across words", state === "connected" && scene.start[0] >> 5 !== scene.goal[0] >> 5);
    },
    { runs: 400, reach: { connected: 0.3, sealed: 0.1, "across words": 0.03 } },
  );
});

test("JPS-9: the floor plan never overestimates, and is exact in a single layer", () => {
  const plan = new FloorPlan();
  checkProperty(
    clutter,
    (scene, reach) => {
      const { start, goal } = scene;
      const cells = scene.grid()[PACKED];
      const { length } = dijkstra(scene);
      const joined = plan.survey(cells, cells.indexOf(...start), cells.indexOf(...goal));
      const bound = joined ? plan.lowerBound(start[0], start[1], goal[2] - start[2]) : Infinity;
      expect(bound).toBeLessThanOrEqual(length + 1e-6);
      if (scene.size[2] === 1) expect(bound).toBeCloseTo(length, 6);
      reach("better than octile", joined && bound > openLength(scene) + 0.1);
      reach("single layer", scene.size[2] === 1);
    },
    { runs: 400, reach: { "better than octile": 0.03, "single layer": 0.05 } },
  );
});

test("the node table keeps its nodes as it grows, and none over a reset", () => {
  const table = new NodeTable();
  const order = Array.from({ length: 20_000 }, (_, node) => node);
  for (const cells of [order, order.toReversed()]) {
    table.reset();
    expect(cells.map((cell) => table.nodeAt(224 * cell))).toEqual(order);
    expect(cells.map((cell) => table.nodeAt(224 * cell))).toEqual(order);
  }
});

test("the open list gives nodes by rising estimate", () => {
  checkProperty(
    fc.noBias(fc.array(fc.nat(500), { maxLength: 3000, size: "max" })),
    (estimates) => {
      const open = new OpenList();
      estimates.forEach((estimate, node) => open.push(node, estimate));
      expect(estimates.map(() => estimates[open.pop()])).toEqual(estimates.toSorted((a, b) => a - b));
      expect(open.pop()).toBe(NO_NODE);
    },
    { runs: 20 },
  );
});
