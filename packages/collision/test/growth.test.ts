import { add, norm } from "@goshawk/geometry";
import { endTime, JerkPrimitiveSolver, stateAt } from "@goshawk/primitives";
import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { findCollision } from "../src/index.ts";
import { distanceToCubes, makeScene, VOXEL } from "./scene.ts";

const RADIUS = 0.15;
const solver = new JerkPrimitiveSolver({
  velocity: [5, 5, 5],
  acceleration: [9, 9, 9],
  jerk: [40, 40, 40],
  descentAcceleration: 6,
});

test("COL-7: a trajectory called free keeps its growing margin at every instant, and one that keeps it is not refused", () => {
  const growth = fc.record({ speed: real(0, 0.2), acceleration: real(0, 0.06), vertical: real(0, 1) });
  checkProperty(
    fc.tuple(fc.nat(), growth),
    ([seed, margin], reach) => {
      const { surroundings, surface, points } = makeScene(seed, [0, 0, 0], 6, 6);
      const cubes = [
        ...surface,
        ...points.map((point) => ({ min: point.map((value) => value / VOXEL), edge: 0 })),
      ];
      const random = seededRandom(seed + 1);
      const spot = () => [3 * random() - 1.5, 3 * random() - 1.5, random() - 0.5];
      const start = { position: spot(), velocity: [0, 0, 0], acceleration: [0, 0, 0] };
      const { trajectory } = solver.solve(start, add(spot(), [0.01, 0, 0]), 0);
      const samples = Array.from({ length: 121 }, (_, n) => {
        const { position, velocity, acceleration } = stateAt(trajectory, (n / 120) * endTime(trajectory));
        const grown = margin.speed * norm(velocity) + margin.acceleration * norm(acceleration);
        const stretch = (RADIUS + grown) / (RADIUS + margin.vertical * grown);
        return {
          position,
          level: RADIUS + grown,
          share: distanceToCubes(cubes, position, stretch) / (RADIUS + grown),
        };
      });
      if (samples[0].share < 1.1) return;
      const least = Math.min(...samples.map(({ share }) => share));
      const collision = findCollision(surroundings, trajectory, RADIUS, 0, margin);
      if (collision === undefined) expect(least).toBeGreaterThanOrEqual(1);
      else expect(least).toBeLessThan(1.05);
      reach(
        "only the growth collides",
        collision !== undefined && findCollision(surroundings, trajectory, RADIUS) === undefined,
      );
      reach(
        "only the flattened margin fits",
        collision === undefined &&
          samples.some(({ position, level }) => distanceToCubes(cubes, position) < level),
      );
    },
    { runs: 80, reach: { "only the growth collides": 0.1, "only the flattened margin fits": 0.03 } },
  );
});
