import { add, cross, normalize, distance, dot, nearestOnPath, scale, subtract } from "@goshawk/geometry";
import { endTime, JerkPrimitiveSolver, stateAt } from "@goshawk/primitives";
import { checkProperty, real, seededRandom, vector } from "@goshawk/testing";
import fc from "fast-check";
import { cloudOf, findCollision, WALL_TOLERANCE, WallFinder } from "../src/index.ts";
import { distanceToCubes, distanceToPoints, makeScene, VOXEL } from "./scene.ts";

const centre = fc.oneof(vector(-9, 9), fc.constant([5e5 + 0.03, -5e6, 120]));
const scene = (obstacles, strays) =>
  fc.tuple(fc.nat(), centre, fc.integer({ min: 1, max: obstacles }), fc.integer({ min: 1, max: strays }));
const solver = new JerkPrimitiveSolver({
  velocity: [5, 5, 5],
  acceleration: [9, 9, 9],
  jerk: [40, 40, 40],
  descentAcceleration: 6,
});

function randomFlight(random, position, around) {
  const spread = (level, vertical) => [level, level, vertical].map((size) => (2 * random() - 1) * size);
  const start = { position, velocity: spread(2, 0.5), acceleration: spread(2, 1) };
  return flight(start, add(around, spread(2.2, 0.7)));
}

function flight(start, end) {
  const { trajectory } = solver.solve(start, end, 0);
  const samples = Array.from(
    { length: 201 },
    (_, n) => stateAt(trajectory, (n / 200) * endTime(trajectory)).position,
  );
  return { trajectory, samples };
}

test("COL-1: distances equal brute force", () => {
  checkProperty(
    fc.tuple(scene(30, 10), vector(-1.3, 1.3), real(0.1, 4)),
    ([layout, offset, limit], reach) => {
      const { surroundings, cells, points } = makeScene(...layout);
      const anywhere = add(layout[1], [2 * offset[0], 1.8 * offset[1], offset[2]]);
      const point = layout[0] % 3 === 0 ? add(points[0], scale(offset, 0.1)) : anywhere;
      const occupied = Math.min(distanceToCubes(cells.occupied, point), limit);
      const unknown = Math.min(distanceToCubes(cells.unknown, point), limit);
      const any = Math.min(occupied, unknown, distanceToPoints(points, point));
      reach("rows longer than a word", limit > 16 * VOXEL);
      reach("cloud nearest", any < Math.min(occupied, unknown));
      expect(surroundings.distanceTo("occupied", point, limit)).toBeCloseTo(occupied, 6);
      expect(surroundings.distanceTo("unknown", point, limit)).toBeCloseTo(unknown, 6);
      expect(surroundings.clearance(point, limit)).toBeCloseTo(any, 6);
    },
    { runs: 150, reach: { "rows longer than a word": 0.08, "cloud nearest": 0.08 } },
  );
});

test("COL-2: a trajectory called free is free, and a clear one is not refused", () => {
  checkProperty(
    fc.tuple(scene(3, 5), fc.nat(), real(0.93, 1.07)),
    ([layout, seed, tightness], reach) => {
      const { map, surroundings, surface, points } = makeScene(...layout);
      const { trajectory, samples } = randomFlight(seededRandom(seed), layout[1], layout[1]);
      const toMap = samples.map((point) =>
        map.stateOf(map.cellAt(point)) === "unknown" ? 0 : distanceToCubes(surface, point),
      );
      const toCloud = samples.map((point) => distanceToPoints(points, point));
      const least = Math.min(...toMap, ...toCloud);
      // A radius right around the true clearance is where sampling can go wrong.
      const radius = Math.max(least * tightness, 0.05);
      if (Math.min(toMap[0], toCloud[0]) < 1.02 * radius) return;
      const collision = findCollision(surroundings, trajectory, radius);
      reach("free", collision === undefined);
      reach("hits only the cloud", least < radius && Math.min(...toMap) > 1.02 * radius);
      if (collision === undefined) expect(least).toBeGreaterThanOrEqual(radius);
      else expect(least).toBeLessThan(1.02 * radius + 0.002);
    },
    { runs: 200, reach: { free: 0.1, "hits only the cloud": 0.03 } },
  );
});

test("COL-3: an escape only leaves", () => {
  checkProperty(
    fc.tuple(scene(2, 1), fc.nat()),
    ([layout, seed], reach) => {
      const { surroundings, cells, points, surface } = makeScene(...layout);
      const random = seededRandom(seed);
      const radius = 0.35;
      const start = add(points[0], [0.3 * random(), 0.15, -0.1 * Math.sign(points[0][2] - layout[1][2])]);
      const toObstacle = (point) =>
        Math.min(distanceToCubes(cells.occupied, point), distanceToPoints(points, point));
      const unknown = surface.filter(({ edge }) => edge === 1);
      for (let attempt = 0; attempt < 8; attempt++) {
        const nudged = add(start, scale(subtract(start, points[0]), 0.1));
        const { trajectory, samples } =
          attempt === 0
            ? flight({ position: start, velocity: [0, 0, 0], acceleration: [0, 0, 0] }, nudged)
            : randomFlight(random, start, layout[1]);
        if (findCollision(surroundings, trajectory, radius) !== undefined) continue;
        reach("escapes", toObstacle(start) < radius);
        expect(Math.min(...samples.map(toObstacle))).toBeGreaterThan(
          Math.min(toObstacle(start), radius) - radius / 20,
        );
        expect(toObstacle(samples.at(-1))).toBeGreaterThanOrEqual(radius);
        expect(Math.min(...samples.map((point) => distanceToCubes(unknown, point)))).toBeGreaterThanOrEqual(
          radius,
        );
      }
    },
    { runs: 50, reach: { escapes: 0.15 } },
  );
});

test("COL-4: walls shut out every hazard within reach", () => {
  checkProperty(
    fc.tuple(scene(25, 6), vector(-0.8, 0.8), vector(-0.8, 0.8), real(0.3, 1.2)),
    ([layout, first, second, limit], reach) => {
      const { surroundings, surface, points } = makeScene(...layout);
      const [from, to] = [first, second].map((offset) =>
        add(layout[1], [2 * offset[0], 2 * offset[1], offset[2] / 2]),
      );
      const walls = new WallFinder(surroundings).around(from, to, limit, limit);
      if (walls.length === 16) return;
      reach("several walls", walls.length > 2);
      const strays = points.map((point) => ({ min: scale(point, 1 / VOXEL), edge: 0 }));
      const exposed = [...surface, ...strays].filter(({ min, edge }) => {
        const voxelCentre = min.map((value) => (Math.floor(value) + 0.5) * VOXEL);
        const point = min.map((value) => (value + edge / 2) * VOXEL);
        return (
          distance(nearestOnPath([from, to], voxelCentre).point, voxelCentre) < limit &&
          walls.every(({ normal, distance: gap }) => {
            const corner = (normal.reduce((sum, value) => sum + Math.abs(value), 0) * edge * VOXEL) / 2;
            return dot(normal, subtract(point, from)) + corner > -gap + WALL_TOLERANCE * VOXEL + 1e-6;
          })
        );
      });
      expect(exposed).toEqual([]);
    },
    { reach: { "several walls": 0.2 } },
  );
});

test("COL-6: a point just inside the ball at any one instant is found", () => {
  const { surroundings } = makeScene(0, [0, 0, 0], 0, 0);
  checkProperty(
    fc.tuple(fc.nat(), real(0.2, 0.9), real(0.05, 0.2), vector(-1, 1)),
    ([seed, share, radius, aside], reach) => {
      const { trajectory } = randomFlight(seededRandom(seed), [0, 0, 0], [0, 0, 0]);
      const { position, velocity } = stateAt(trajectory, share * endTime(trajectory));
      const point = add(position, scale(normalize(cross(velocity, aside)), 0.9999 * radius));
      surroundings.setClouds([]);
      if (
        distance(point, [0, 0, 0]) < 1.02 * radius ||
        findCollision(surroundings, trajectory, radius) !== undefined
      )
        return;
      reach("otherwise free");
      const pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };
      surroundings.setClouds([
        cloudOf({ kind: "cloud", time: 0, pose, points: Float32Array.from(point) }, 10),
      ]);
      expect(findCollision(surroundings, trajectory, radius)?.hazard).toBe("cloud");
    },
    { reach: { "otherwise free": 0.4 } },
  );
});
