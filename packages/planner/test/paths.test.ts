import { angleBetween, distance, nearestOnPath, pathLength, subtract } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { StageTimer } from "../src/report/stage-timer.ts";
import { JpsRouter } from "../src/route/jps/jps-router.ts";
import { repairPath } from "../src/route/jps/repair.ts";
import { OpenSpace } from "../src/route/open-space.ts";
import { Router } from "../src/route/router.ts";
import { tighten } from "../src/route/tighten.ts";
import { BLOCKED, TravelCost } from "../src/route/travel-cost.ts";
import { samplePoints } from "../src/trajectory/sphere-samples.ts";
import { AT_REST, KnownWorld, START } from "./known-world.ts";

const goalAt = (near, far) =>
  fc
    .tuple(real(0, 7), real(near, far))
    .map(([bearing, range]) => [range * Math.cos(bearing), range * Math.sin(bearing), 1.1]);
/** A path stays in open cells, but may pass three quarters of a diagonal from the point at which one is clear. */
const slackOf = ({ map }) => map.inflation - 0.75 * Math.SQRT2 * map.voxel;

/** By relaxing every edge in the start's layer: the length of the shortest way over open cells to each cell in and around the map. */
function distancesOn({ map, settings }) {
  const { abs, floor, hypot, max } = Math;
  const [i, j, k] = map.cellAt(START);
  const lengths = new Float64Array(81 * 81).fill(Infinity);
  const at = (x, y) => (y + 40) * 81 + x + 40;
  const mayCut = settings.planner.profile === "agile";
  lengths[at(i, j)] = 0;
  for (const queue = [[i, j]]; queue.length > 0;) {
    const [x, y] = queue.shift();
    for (let n = 0; n < 9; n++) {
      const [u, v] = [x + (n % 3) - 1, y + floor(n / 3) - 1];
      const length = lengths[at(x, y)] + hypot(u - x, v - y) * map.voxel;
      if (max(abs(u), abs(v)) > 40 || length > lengths[at(u, v)] - 1e-9) continue;
      if (map.isInflated(u, v, k) || (!mayCut && u !== x && v !== y)) continue;
      lengths[at(u, v)] = length;
      queue.push([u, v]);
    }
  }
  return (point) => lengths[at(...map.cellAt(point))];
}

function routeIn(world, goal) {
  if (world.settings.planner.profile === "paper")
    return new JpsRouter(world.open, world.space, new StageTimer(() => 0)).route(START, goal, []);
  const found = new Router(world.settings, world.open).route(AT_REST, goal);
  return typeof found === "string" ? found : { path: found[0].path, beyond: [goal] };
}

test("PLAN-1: a route to a far goal exists exactly when the vehicle is not walled in, and keeps clear", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.integer({ min: 2, max: 30 }), goalAt(11, 60), fc.constantFrom("paper", "agile")),
    ([seed, fences, goal, profile], reach) => {
      const world = new KnownWorld({ profile }).scatter(seed, fences);
      const route = routeIn(world, goal);
      const isOpen = distancesOn(world)([7.9, 7.9, 1.1]) < Infinity;
      reach("walled in", !isOpen);
      if (!isOpen) return expect(route).toBe("start enclosed");
      const g = route.path.at(-1);
      reach("detour", pathLength(route.path) > distance(START, g) + 1);
      expect(route.path[0]).toEqual(START);
      expect(route.beyond.at(-1)).toEqual(goal);
      expect(Math.max(Math.abs(g[0]), Math.abs(g[1]))).toBeGreaterThan(5.5);
      expect(world.clearanceOf(route.path)).toBeGreaterThan(slackOf(world));
      if (profile === "paper") expect(distance(nearestOnPath([START, goal], g).point, g)).toBeLessThan(1e-9);
      else expect(g).toEqual(goal);
    },
    { runs: 80, reach: { "walled in": 0.05, detour: 0.1 } },
  );
});

test("PLAN-2: tightening a path keeps its ends and keeps it open, and does not make it dearer", () => {
  checkProperty(
    fc.tuple(fc.nat(), goalAt(5.5, 6)),
    ([seed, goal], reach) => {
      const world = new KnownWorld().scatter(seed, 5);
      const grid = world.space.connect(START, goal).path;
      if (grid === undefined) return;
      const cost = new TravelCost(world.open, world.settings);
      cost.prepare(START, [0, 0, 0], [0, 0, 0], world.map.window);
      cost.survey();
      const taut = tighten(cost, grid, 0.2, 10);
      reach("still turns", taut.length > 2);
      reach("much shorter", pathLength(taut) < 0.97 * pathLength(grid));
      expect([taut[0], taut.at(-1)]).toEqual([grid[0], grid.at(-1)]);
      expect(cost.of(taut)).toBeLessThanOrEqual(cost.of(grid) + 0.03 * grid.length);
      expect(world.clearanceOf(taut)).toBeGreaterThan(slackOf(world));
    },
    { runs: 60, reach: { "still turns": 0.3, "much shorter": 0.2 } },
  );
});

test("PLAN-11: where all is seen, the route costs little more than the shortest way on the grid, and at least its own length", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.integer({ min: 1, max: 8 }), goalAt(5, 5.8)),
    ([seed, fences, goal], reach) => {
      const world = new KnownWorld().scatter(seed, fences);
      const shortest = distancesOn(world)(goal);
      if (shortest === Infinity) return;
      const router = new Router(world.settings, world.open);
      const [{ path, time }] = router.route(AT_REST, goal);
      const rival = router.cost.of(world.space.connect(START, goal).path ?? path) % BLOCKED;
      reach("detour", shortest > 1.2 * distance(START, goal));
      reach("shorter than the grid's", pathLength(path) < 0.97 * shortest);
      expect(pathLength(path)).toBeGreaterThan(shortest / 1.083 - 0.5);
      expect(time * router.cost.cruise).toBeGreaterThanOrEqual(pathLength(path) - 1e-9);
      expect(time * router.cost.cruise).toBeLessThan(1.1 * rival + 0.5);
    },
    { runs: 40, reach: { detour: 0.15, "shorter than the grid's": 0.2 } },
  );
});

test("a vehicle that is moving takes the side that it is heading for", () => {
  const world = new KnownWorld().addFence([2.5, -1.5], [2.5, 1.5]);
  const sideFor = (north) => {
    const start = { ...AT_REST.start, velocity: [2, north, 0] };
    const [{ path }] = new Router(world.settings, world.open).route({ ...AT_REST, start }, [5.5, 0, 1.1]);
    return Math.sign(path[1][1]);
  };
  expect([sideFor(2), sideFor(-2)]).toEqual([1, -1]);
});

test("a route keeps out of a place where the vehicle was held up, unless there is no other way", () => {
  const passing = (end) => {
    const world = new KnownWorld().addFence([2.5, -end], [2.5, -0.7]).addFence([2.5, 0.7], [2.5, end]);
    const settings = {
      ...world.settings,
      planner: {
        ...world.settings.planner,
        geofence: [
          [-5, -5],
          [7, -5],
          [7, 5],
          [-5, 5],
        ],
      },
    };
    const router = new Router(settings, new OpenSpace(world.map, settings));
    const [{ path }] = router.route({ ...AT_REST, suspects: [[2.5, 0, 1.1]] }, [5.5, 0, 1.1]);
    return Math.max(...path.map((point) => Math.abs(point[1])));
  };
  expect(passing(2)).toBeGreaterThan(2.2);
  expect(passing(5.8)).toBeLessThan(0.7);
});

test("a route into unseen space climbs no more steeply than the sensor sees", () => {
  const world = new KnownWorld();
  const camera = { ...world.settings.camera, width: 320, height: 100, horizontalFov: 90 };
  const cost = new TravelCost(world.open, { ...world.settings, camera });
  cost.prepare(START, [0, 0, 0], [0, 0, 0], world.map.window);
  const slope = cost.heightAt(20, 0, 1.1, 1, [21, 0, 9]) - 1.1;
  expect(slope).toBeGreaterThan(0.15);
  expect(slope).toBeLessThan(100 / 320);
});

test("a gap that barely fits is worth a short detour, and not a long one", () => {
  const crossingWith = (end) => {
    const world = new KnownWorld().addFence([2.5, -9], [2.5, -0.5]).addFence([2.5, 0.7], [2.5, end]);
    const vehicle = { ...world.settings.vehicle, marginGrowth: { speed: 0.1, acceleration: 0, vertical: 1 } };
    const [{ path }] = new Router({ ...world.settings, vehicle }, world.open).route(AT_REST, [5.5, 0, 1.1]);
    return Math.max(...path.map((point) => point[1]));
  };
  expect(crossingWith(0.9)).toBeGreaterThan(1.3);
  expect(crossingWith(5)).toBeLessThan(0.5);
});

test("PLAN-3: the previous path is kept while it is open, and repaired around the obstacles that it now meets", () => {
  checkProperty(
    fc.tuple(fc.nat(), goalAt(3, 5), goalAt(5.6, 5.9)),
    ([seed, turn, goal], reach) => {
      const world = new KnownWorld({ profile: "paper" }).scatter(seed, 2);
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
