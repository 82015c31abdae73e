import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { simplifyWorld } from "../src/index.ts";

function shape(kind: "mesh" | "points", vertices: number[]) {
  const pose = { position: [5e6, 0, 0], orientation: [0, 0, 0, 1] } as const;
  return { name: kind, kind, pose, size: [0, 0, 0] as const, vertices: new Float32Array(vertices) };
}

/** A wall of 2n² triangles, 8 m square, at x = 1. */
function wall(n: number) {
  const corners = [0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1];
  return Array.from({ length: n * n * 6 }, (_, index) => {
    const [square, corner] = [Math.floor(index / 6), 2 * (index % 6)];
    return [
      1,
      (8 * ((square % n) + corners[corner])) / n,
      (8 * (Math.floor(square / n) + corners[corner + 1])) / n,
    ];
  }).flat();
}

function areaFacingX(v: Float32Array) {
  let area = 0;
  for (let i = 0; i < v.length; i += 9) {
    area +=
      ((v[i + 4] - v[i + 1]) * (v[i + 8] - v[i + 2]) - (v[i + 5] - v[i + 2]) * (v[i + 7] - v[i + 1])) / 2;
  }
  return area;
}

test("VIEW-4: a simplified world is within its budget, keeps its points nearby and its walls whole", () => {
  checkProperty(
    fc.tuple(fc.integer(), fc.integer({ min: 1, max: 30 }), fc.integer({ min: 600, max: 1500 })),
    ([seed, n, vertices], reach) => {
      const random = seededRandom(seed);
      const world = [
        shape(
          "points",
          Array.from({ length: 300 }, () => 8 * random() - 4),
        ),
        shape("mesh", wall(n)),
      ];
      const simple = simplifyWorld(world, { shapes: 2, vertices });
      if (100 + 6 * n * n <= vertices) return expect(simple).toBe(world);
      reach("simplified");

      const [points, mesh] = simple;
      const grid = points.size[0];
      expect(points.vertices.length + mesh.vertices.length).toBeLessThanOrEqual(3 * vertices);
      expect(grid).toBeLessThan(1.6);
      expect(Math.abs(Math.sqrt(areaFacingX(mesh.vertices)) - 8)).toBeLessThanOrEqual(grid / 2 + 1e-4);
      for (let i = 0; i < 300; i += 3) {
        const isNear = (at: number) =>
          [0, 1, 2].every(
            (axis) => Math.abs(points.vertices[at + axis] - world[0].vertices[i + axis]) <= grid / 2 + 1e-4,
          );
        expect(points.vertices.some((_, at) => at % 3 === 0 && isNear(at))).toBe(true);
      }
    },
    { runs: 40, reach: { simplified: 0.25 } },
  );
});

test("shapes beyond the budget are left out", () => {
  const world = [shape("points", [1, 2, 3]), shape("mesh", wall(1))];
  expect(simplifyWorld(world, { shapes: 1, vertices: 100 })).toEqual([world[0]]);
});
