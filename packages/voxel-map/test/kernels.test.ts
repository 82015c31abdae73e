import { pinhole } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { ReturnFilter } from "../src/index.ts";
import { PlainKernels } from "../src/pixels/plain.ts";
import { SimdKernels } from "../src/pixels/simd.ts";
import { dice } from "./scenes.ts";

const [plain, simd] = [new PlainKernels(), new SimdKernels()];

/** Smooth runs with steps between them, and every kind of pixel that is no return. */
function imageOf(random) {
  const [width, height] = [random.between(1, 40), random.between(1, 12)].map(Math.floor);
  const columns = [random.between(0.1, 6)];
  while (columns.length < width)
    columns.push(random.chance(0.1) ? random.between(0.1, 6) : columns.at(-1)! + random.pick(0, 0.01, 0.1));
  const depth = Float32Array.from({ length: width * height }, (_, pixel) =>
    random.chance(0.15)
      ? random.pick(0, -1, NaN, Infinity, -Infinity, 1e-40, 1e38, random.between(0.1, 6))
      : columns[pixel % width] + random.pick(0, 0, random.between(0, 0.2)),
  );
  return { depth, width, height };
}

test("MAP-21: each SIMD kernel gives exactly what the plain one does", () => {
  checkProperty(
    fc.nat(),
    (seed, reach) => {
      const random = dice(seed);
      const image = imageOf(random);
      const range = random.pick(4.1, 10, Number.MAX_VALUE);
      const axes = [0, 1, 2].map(() => ({
        eye: random.pick(random.between(0, 300), random.between(0, 300), 8100.3, -(2 ** 30)),
        ray: random.between(-40, 40),
        perColumn: random.between(-0.3, 0.3),
        perRow: random.between(-0.3, 0.3),
      }));
      const tile = random.pick(1, 3, 4, 11);
      const smoothness = { near: 0.5, constant: random.pick(0, 0.02), linear: 0.03, quadratic: 0.004 };
      const [expected, actual] = [plain, simd].map((kernels) => {
        const returns = new Float32Array(image.depth.length);
        return {
          places: [...kernels.placesOf(image, range, axes)],
          nearest: [...kernels.nearestInTiles(image, tile)],
          rough: [...kernels.sift(image, range, smoothness, returns)],
          returns: [...returns],
        };
      });
      expect(actual).toEqual(expected);
      reach("many places", expected.places.length > 40);
      reach("an empty tile", expected.nearest.includes(-1));
      reach("a part vector ends each row", image.width % 4 > 0);
    },
    { runs: 300, reach: { "many places": 0.1, "an empty tile": 0.1, "a part vector ends each row": 0.5 } },
  );
});

test("MAP-22: a return that is not sifted out as rough is a surface by the full test", () => {
  checkProperty(
    fc.nat(),
    (seed, reach) => {
      const random = dice(seed);
      const image = imageOf(random);
      const { depth, width, height } = image;
      const noise = { noise: random.pick(0, 0.004), rangeNoise: random.pick(0, 0.02) };
      const filter = new ReturnFilter({ range: 10, minRange: 0.6, ...noise });
      const frame = { depth, intrinsics: pinhole(width, height, 1.5) };
      const rough = new Set(simd.sift(image, 10, filter.smoothness, new Float32Array(depth.length)));
      const returns = [...depth.keys()].filter((pixel) => depth[pixel] > 0 && depth[pixel] <= 10);
      const isFalse = (pixel) =>
        filter.classify(frame, pixel % width, Math.floor(pixel / width)) !== "surface";
      expect(returns.filter((pixel) => isFalse(pixel) && !rough.has(pixel))).toEqual([]);
      reach("false returns", returns.some(isFalse));
      reach("many are spared the test", rough.size < 0.7 * returns.length);
    },
    { runs: 300, reach: { "false returns": 0.5, "many are spared the test": 0.2 } },
  );
});
