import { checkProperty } from "@goshawk/testing";
import { World } from "../src/index.ts";
import { distanceTo, piecesOf } from "./support/brute-force.ts";
import { buildScene, scenes } from "./support/scenes.ts";

test("WORLD-1: distance is the least signed distance to any shape, and the nearest model owns it", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const { models, point } = buildScene(scene);
      const world = new World(models);
      for (const probe of [point(), point(), point(), point()]) {
        const each = models.map(({ shapes }) =>
          Math.min(...shapes.flatMap(piecesOf).map((piece) => distanceTo(piece, probe))),
        );
        const least = Math.min(...each);
        expect(world.distance(probe)).toBeCloseTo(least, 5);
        expect(world.distance(probe, 1)).toBeCloseTo(Math.min(least, 1), 5);
        const owner = models.findIndex(({ name }) => name === world.nearestModel(probe));
        expect(each[owner]).toBeCloseTo(least, 5);
        reach(models[owner].shapes[0].kind);
        reach("inside two", each.filter((distance) => distance < 0).length > 1);
      }
    },
    {
      runs: 300,
      reach: {
        box: 0.08,
        cylinder: 0.08,
        sphere: 0.08,
        mesh: 0.08,
        voxels: 0.08,
        plane: 0.08,
        "inside two": 0.1,
      },
    },
  );
});

test("an empty world is infinitely far away and has no bounds", () => {
  const world = new World([]);
  expect([world.distance([0, 0, 0]), world.nearestModel([0, 0, 0]), world.bounds]).toEqual([
    Infinity,
    undefined,
    undefined,
  ]);
});

test.each([
  [{ kind: "sphere", centre: [0, 0, 0], radius: -1 }, /radius/],
  [{ kind: "sphere", centre: [2e8, 0, 0], radius: 1 }, /model "m" reaches x = .*limit/],
  [{ kind: "plane", point: [0, 0, 0], normal: [0, 0, 2] }, /unit vector/],
  [{ kind: "mesh", triangles: new Float64Array(8) }, /multiple of 9/],
  [{ kind: "mesh", triangles: new Float64Array(9).fill(NaN) }, /model "m" reaches x = NaN/],
] as const)("an invalid shape is refused: %#", (shape, message) => {
  expect(() => new World([{ name: "m", shapes: [shape] }])).toThrow(message);
});
