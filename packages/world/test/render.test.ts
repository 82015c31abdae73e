import {
  add,
  pinhole,
  quaternionFromEuler,
  rotate,
  type Intrinsics,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { DepthRenderer, World, type Shape } from "../src/index.ts";
import { castRay, distanceTo, piecesOf } from "./support/brute-force.ts";
import { buildScene, scenes } from "./support/scenes.ts";

const LEVEL: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

function render(shapes: Shape[], intrinsics: Intrinsics, range: number, ...poses: Pose[]): Float32Array {
  const depth = new Float32Array(intrinsics.width * intrinsics.height);
  const renderer = new DepthRenderer(new World([{ name: "all", shapes }]), intrinsics, range);
  for (const pose of poses) renderer.render(pose, depth);
  return depth;
}

test("WORLD-2: each pixel holds the depth of the first surface on its ray", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const { models, pose, random } = buildScene(scene);
      const shapes = models.flatMap((model) => model.shapes);
      const pieces = shapes.flatMap(piecesOf);
      const camera = pose();
      // From on a surface, the first one ahead is not defined.
      if (pieces.some((piece) => Math.abs(distanceTo(piece, camera.position)) < 1e-4)) return;
      const skewed = {
        width: 27,
        height: 19,
        fx: 5 + 40 * random(),
        fy: 5 + 40 * random(),
        cx: 27 * random(),
        cy: 9.3,
      };
      const intrinsics = scene.isAligned ? { ...skewed, fx: 12, fy: 12, cx: 13, cy: 9 } : skewed;
      const { width, fx, fy, cx, cy } = intrinsics;
      const range = 3.1 + 9 * random();
      const cast = (u: number, v: number) => {
        const ray = rotate(camera.orientation, [1, (cx - u) / fx, (cy - v) / fy]);
        const hits = pieces.map((piece) => castRay(piece, camera.position, ray));
        const first = Math.min(...hits);
        if (first < range) reach(pieces[hits.indexOf(first)].kind);
        reach("hidden", hits.filter((hit) => hit < range).length > 1);
        return first < range ? first : Infinity;
      };
      render(shapes, intrinsics, range, pose(), camera).forEach((depth, pixel) => {
        const [u, v] = [pixel % width, Math.floor(pixel / width)];
        const agrees = (other: number, share: number) =>
          other === depth || Math.abs(other / depth - 1) < share;
        if (agrees(cast(u, v), 1e-5)) return;
        // A ray along an edge may fall to either side of it, or touch it.
        const beside = [1, 2, 3, 4, 5, 6, 7].map((turn) =>
          cast(u + 1e-5 * Math.cos(turn), v + 1e-5 * Math.sin(turn)),
        );
        if (beside.some((other) => agrees(other, 1e-2))) return;
        const seen = add(
          camera.position,
          rotate(camera.orientation, [depth, (depth * (cx - u)) / fx, (depth * (cy - v)) / fy]),
        );
        expect(depth).toBeLessThan(Math.max(...beside));
        expect(pieces.some((piece) => Math.abs(distanceTo(piece, seen)) < 1e-5)).toBe(true);
      });
      reach(
        "inside",
        pieces.some((piece) => piece.kind !== "plane" && distanceTo(piece, camera.position) < 0),
      );
    },
    {
      runs: 250,
      reach: {
        box: 0.15,
        cylinder: 0.08,
        sphere: 0.05,
        triangle: 0.1,
        plane: 0.1,
        hidden: 0.2,
        inside: 0.05,
      },
    },
  );
});

/** The six sides of a cube, each cut into its own number of squares, so that seams also meet in T-junctions. */
function cubeAround(centre: Vec3, random: () => number): Shape {
  const corners = [0, 1, 2, 3, 4, 5].flatMap((side) => {
    const cuts = [1, 2, 3, 4, 8][Math.floor(5 * random())];
    return Array.from({ length: cuts * cuts }, (_, square) =>
      [0, 1, 2, 1, 2, 3].flatMap((corner) => {
        const [i, j] = [(square % cuts) + (corner & 1), Math.floor(square / cuts) + (corner >> 1)];
        const local = [side < 3 ? -2 : 2, (4 * i) / cuts - 2, (4 * j) / cuts - 2];
        return centre.map((value, axis) => value + local[(axis + side) % 3]);
      }),
    ).flat();
  });
  return { kind: "mesh", triangles: Float64Array.from(corners) };
}

test("WORLD-3: no ray leaves a closed mesh between its triangles", () => {
  checkProperty(
    scenes,
    (scene, reach) => {
      const { pose, random } = buildScene(scene);
      const camera = pose();
      const depth = render(
        [cubeAround(camera.position, random)],
        pinhole(49, 49, 2 * Math.atan(49 / 24)),
        10,
        camera,
      );
      expect(Math.max(...depth)).toBeLessThan(3.5);
      reach("rays on seams", scene.isAligned);
    },
    { reach: { "rays on seams": 0.25 } },
  );
});

test("a 4 cm pole shows in every row, wherever it stands within 6 m", () => {
  for (let y = -1; y < 1; y += 0.13) {
    const pole: Shape = {
      kind: "cylinder",
      pose: { ...LEVEL, position: [6, y, 0] },
      radius: 0.02,
      length: 30,
    };
    const depth = render([pole], pinhole(320, 240, Math.PI / 2), 10, LEVEL);
    const rows = new Set(
      Array.from(depth.keys())
        .filter((at) => depth[at] < 6.01)
        .map((at) => Math.floor(at / 320)),
    );
    expect(rows.size).toBe(240);
  }
});

test("a camera that looks down sees the ground at its height, and nothing beyond its range", () => {
  const ground: Shape = { kind: "plane", point: [0, 0, -3], normal: [0, 0, 1] };
  const down = { ...LEVEL, orientation: quaternionFromEuler(0, Math.PI / 2, 0) };
  for (const depth of render([ground], pinhole(4, 3, 1), 3.1, down)) expect(depth).toBeCloseTo(3, 5);
  expect(new Set(render([ground], pinhole(4, 3, 1), 2.9, down))).toEqual(new Set([Infinity]));
});

test("a bad camera or buffer is refused", () => {
  expect(() => new DepthRenderer(new World([]), pinhole(4, 3, 1), 0)).toThrow(/range/);
  const renderer = new DepthRenderer(new World([]), pinhole(4, 3, 1), 1);
  expect(() => renderer.render(LEVEL, new Float32Array(5))).toThrow(/5 pixels.*12/);
});
