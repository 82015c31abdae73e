import { angleBetween, distance, nearestOnPath, pathLength, subtract } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { connect } from "../src/route/connect.ts";
import { repairPath } from "../src/route/jps/repair.ts";
import { Router } from "../src/route/router.ts";
import { UNAMENDED } from "../src/route/jps/search-space.ts";
import { samplePoints } from "../src/trajectory/sphere-samples.ts";
import { StageTimer } from "../src/report/stage-timer.ts";
import { KnownWorld, START } from "./known-world.ts";

const goalAt = (near, far) =>
  fc
    .tuple(real(0, 7), real(near, far))
    .map(([bearing, range]) => [range * Math.cos(bearing), range * Math.sin(bearing), 1.1]);
/** A path stays in open cells, but may pass three quarters of a diagonal from the point at which one is clear. */
const slackOf = ({ map }) => map.inflation - 0.75 * Math.SQRT2 * map.voxel;

/** Whether open cells in the start's layer lead from the start out of the map. */
function leadsOut({ map }) {
  const [i, j, k] = map.cellAt(START);
  const seen = new Map([[`${i},${j}`, [i, j]]]);
  for (const [x, y] of seen.values()) {
    if (Math.max(Math.abs(x), Math.abs(y)) > 35) return true;
    for (const next of [
      [x + 1, y],
      [x - 1, y],
      [x, y + 1],
      [x, y - 1],
    ]) {
      if ((map.inflatedBits(...next, k) & 1) === 0 && !seen.has(next.join())) seen.set(next.join(), next);
    }
  }
  return false;
}

test("PLAN-1: a route to a far goal exists exactly when the vehicle is not walled in, and keeps clear", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.integer({ min: 2, max: 30 }), goalAt(11, 60), fc.constantFrom("paper", "agile")),
    ([seed, fences, goal, profile], reach) => {
      const world = new KnownWorld({ profile }).scatter(seed, fences);
      const route = new Router(world.settings, world.map, new StageTimer(() => 0), profile === "agile").route(
        START,
        goal,
        UNAMENDED,
      );
      const isOpen = leadsOut(world);
      reach("walled in", !isOpen);
      if (!isOpen) return expect(route).toBe("start enclosed");
      const g = route.path.at(-1);
      reach("detour", pathLength(route.path) > 1.2 * distance(START, g));
      expect(route.path[0]).toEqual(START);
      expect(route.beyond.at(-1)).toEqual(goal);
      expect(Math.max(Math.abs(g[0]), Math.abs(g[1]))).toBeGreaterThan(5.5);
      expect(world.clearanceOf(route.path)).toBeGreaterThan(slackOf(world));
      if (profile === "paper") expect(distance(nearestOnPath([START, goal], g).point, g)).toBeLessThan(1e-9);
    },
    { runs: 80, reach: { "walled in": 0.05, detour: 0.1 } },
  );
});

test("PLAN-2: pulling a path taut keeps its ends and its clearance, and never lengthens it", () => {
  checkProperty(
    fc.tuple(fc.nat(), goalAt(5.5, 6)),
    ([seed, goal], reach) => {
      const world = new KnownWorld().scatter(seed, 5);
      const [grid, taut] = [false, true].map(
        (isAnyAngle) => connect(world.space, START, goal, isAnyAngle).path,
      );
      if (grid === undefined) return expect(taut).toBeUndefined();
      reach("still turns", taut.length > 2);
      reach("much shorter", pathLength(taut) < 0.97 * pathLength(grid));
      expect([taut[0], taut.at(-1)]).toEqual([grid[0], grid.at(-1)]);
      expect(pathLength(taut)).toBeLessThanOrEqual(pathLength(grid) + 1e-9);
      expect(world.clearanceOf(taut)).toBeGreaterThan(slackOf(world));
    },
    { runs: 60, reach: { "still turns": 0.3, "much shorter": 0.3 } },
  );
});

test("PLAN-3: the previous path is kept while it is open, and repaired around the obstacles that it now meets", () => {
  checkProperty(
    fc.tuple(fc.nat(), goalAt(3, 5), goalAt(5.6, 5.9)),
    ([seed, turn, goal], reach) => {
      const world = new KnownWorld().scatter(seed, 2);
      const { space } = world;
      const previous = [START, turn, goal];
      if (!space.isOpen(goal)) return;
      const repaired = repairPath(space, previous, START, goal);
      const clearance = world.clearanceOf(previous);
      reach("open", clearance > world.map.inflation + 0.15);
      reach("blocked", clearance < slackOf(world));
      expect([repaired[0], repaired.at(-1)]).toEqual([START, goal]);
      expect(world.clearanceOf(repaired)).toBeGreaterThan(slackOf(world));
      if (clearance > world.map.inflation + 0.15) expect(repaired).toEqual(previous);
    },
    { runs: 80, reach: { open: 0.1, blocked: 0.2 } },
  );
});

test("PLAN-4: the queue holds about 30 points of the sphere: B′, then arcs toward the waypoints inside, then widening circles", () => {
  checkProperty(
    fc.tuple(fc.array(vector(-1.5, 1.5), { maxLength: 3 }), goalAt(6, 9), real(0.5, 4)),
    ([turns, goal, radius], reach) => {
      const path = [START, ...turns, goal];
      const queue = samplePoints(path, radius);
      const angle = (a, b) => angleBetween(subtract(a, START), subtract(b, START));
      const firstOutside = path.findIndex((point) => distance(point, START) > radius);
      expect(queue.length).toBeGreaterThanOrEqual(25);
      expect(queue.length).toBeLessThanOrEqual(31);
      for (const point of queue) expect(distance(point, START)).toBeCloseTo(radius, 6);
      expect(
        distance(nearestOnPath(path.slice(firstOutside - 1, firstOutside + 1), queue[0]).point, queue[0]),
      ).toBeLessThan(1e-6);
      const spreads = queue.slice(-24).map((point) => Number(angle(point, queue[0]).toFixed(5)));
      expect(spreads).toEqual(spreads.toSorted((a, b) => a - b));
      if (firstOutside === 1) return expect(queue.length).toBe(25);
      reach("waypoints inside");
      const lastInside = path[firstOutside - 1];
      expect(angle(queue[0], queue[1]) + angle(queue[1], lastInside)).toBeCloseTo(
        angle(queue[0], lastInside),
        6,
      );
    },
    { reach: { "waypoints inside": 0.2 } },
  );
});
