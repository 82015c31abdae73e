import { add, invertPose, pinhole, quaternionFromEuler, transformPoint } from "@goshawk/geometry";
import { checkProperty, seededRandom, vector } from "@goshawk/testing";
import fc from "fast-check";
import { cloudOf } from "../src/index.ts";

test("COL-5: a cloud keeps the nearest return of every tile, and invents nothing", () => {
  const cases = fc.tuple(
    fc.integer({ min: 20, max: 250 }),
    fc.integer({ min: 3, max: 12 }),
    vector(-3, 3),
    fc.nat(),
  );
  checkProperty(
    cases,
    ([width, height, angles, seed], reach) => {
      const random = seededRandom(seed);
      const intrinsics = pinhole(width, height, 1.5);
      const depth = Float32Array.from(
        { length: width * height },
        () => [NaN, Infinity, -Infinity, 0, 0.5 + 14 * random()][Math.min(Math.floor(6 * random()), 4)],
      );
      const pose = { position: [4, -5e6, 2], orientation: quaternionFromEuler(...angles) };
      const { origin, points } = cloudOf({ kind: "depth", time: 0, pose, intrinsics, depth }, 10);
      const tile = Math.ceil(width / 80);
      reach("ragged tiles", width % tile !== 0);
      const tileOf = (u, v) => `${Math.floor(u / tile)},${Math.floor(v / tile)}`;
      const expected = new Map();
      depth.forEach((d, pixel) => {
        const key = tileOf(pixel % width, Math.floor(pixel / width));
        if (d > 0 && d <= 10) expected.set(key, Math.min(d, expected.get(key) ?? Infinity));
      });
      const found = new Map();
      for (let i = 0; i < points.length; i += 3) {
        const [x, y, z] = transformPoint(invertPose(pose), add(origin, [...points.subarray(i, i + 3)]));
        const [u, v] = [intrinsics.cx - (intrinsics.fx * y) / x, intrinsics.cy - (intrinsics.fy * z) / x].map(
          Math.round,
        );
        found.set(tileOf(u, v), Math.abs(depth[v * width + u] - x) < 1e-4 ? depth[v * width + u] : NaN);
      }
      expect(found).toEqual(expected);
    },
    { runs: 40, reach: { "ragged tiles": 0.1 } },
  );
});
