import { add, normalize, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { RayCaster, World } from "../src/index.ts";
import { castRay, distanceTo, piecesOf } from "./support/brute-force.ts";
import { buildScene, scenes } from "./support/scenes.ts";

test("WORLD-12: a ray ends on the first surface that it meets", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const { models, point, random } = buildScene(scene);
      const pieces = models.flatMap((model) => model.shapes).flatMap(piecesOf);
      const caster = new RayCaster(new World(models));
      const jitter = (): Vec3 => [random() - 0.5, random() - 0.5, random() - 0.5];
      const origin = add(point(), scale(jitter(), 0.3));
      for (let ray = 0; ray < 100; ray++) {
        const alongAxis = [0, 1, 2].map((axis) => (axis === ray % 3 ? (ray < 3 ? 1 : -1) : 0)) as never;
        const direction = ray < 6 ? alongAxis : normalize(add(subtract(point(), origin), jitter()));
        const hits = pieces.map((piece) => castRay(piece, origin, direction));
        const first = Math.min(...hits);
        const cast = caster.cast(Float64Array.of(...origin, ...direction), 7);
        if (first >= 7) expect(cast).toBe(Infinity);
        else expect(cast).toBeCloseTo(first, 5);
        if (first < 7) reach(pieces[hits.indexOf(first)].kind);
        reach("hidden", hits.filter((hit) => hit < 7).length > 1);
      }
      reach(
        "inside",
        pieces.some((piece) => "pose" in piece && distanceTo(piece, origin) < 0),
      );
    },
    {
      runs: 150,
      reach: {
        box: 0.3,
        cylinder: 0.15,
        sphere: 0.15,
        triangle: 0.15,
        plane: 0.3,
        hidden: 0.4,
        inside: 0.05,
      },
    },
  );
});
