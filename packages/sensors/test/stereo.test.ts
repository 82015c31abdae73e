import { norm } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import { World, type Model } from "@goshawk/world";
import fc from "fast-check";
import { checkSensor, DepthCamera } from "../src/index.ts";
import { board, configure, ORIGIN, poseAt, wall } from "./support.ts";

const [WIDTH, HEIGHT] = [160, 96];
const FLAWLESS = {
  "camera.noise": 0,
  "simulator.dropouts": 0,
  "simulator.stereo": { baseline: 0, flyingPixels: 0, specks: 0 },
};
const PRESET = configure({ "camera.preset": "d435" });

/** A small D435 with no flaw but the ones given. */
function camera(models: Model[], seed: number, flaws: Record<string, unknown>) {
  const size = { "camera.width": WIDTH, "camera.height": HEIGHT, "simulator.droppedFrames": 0 };
  const config = configure({ "camera.preset": "d435", ...size, ...FLAWLESS, ...flaws });
  const sensor = new DepthCamera(new World(models), config, seed);
  return { ...sensor.intrinsics, take: (pose = ORIGIN) => Array.from(sensor.capture(0, pose)!.depth) };
}

const frames = <T>(count: number, take: (n: number) => T) => Array.from({ length: count }, (_, n) => take(n));

/** Of values with a mean of zero, between each and the one `shift` places on. */
function correlation(values: Float32Array, shift: number) {
  let [product, square] = [0, 0];
  for (let at = shift; at < values.length; at++) {
    product += values[at] * values[at - shift];
    square += values[at] ** 2;
  }
  return product / square;
}

test("SENS-2: stereo noise is as large and as correlated as a RealSense's", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.oneof(real(0.5, 2), real(3, 8)), fc.boolean()),
    ([seed, z, isMoving], reach) => {
      const { take } = camera([wall(z)], seed, { "camera.noise": PRESET.camera.noise });
      const all = new Float32Array(30 * WIDTH * HEIGHT);
      const errorsAt = (y: number) => take(poseAt([0, y, 0])).map((depth) => (depth - z) / z ** 2);
      frames(30, (n) => all.set(errorsAt(isMoving ? n : 0), n * WIDTH * HEIGHT));
      const size = Math.sqrt(all.reduce((sum, error) => sum + error ** 2, 0) / all.length);
      const [least, most] = z < 3 ? [0.004, 0.006] : [0.006, 0.0085];
      expect(size).toBeGreaterThan(least);
      expect(size).toBeLessThan(most);
      for (const shift of [10, 10 * WIDTH]) expect(correlation(all, shift)).toBeGreaterThan(1 / Math.E);
      expect(Math.abs(correlation(all, 40))).toBeLessThan(0.25);
      const withNext = correlation(all, WIDTH * HEIGHT);
      expect(Math.abs(withNext - (isMoving ? 0.27 : 0.88))).toBeLessThan(0.09);
      reach(z < 3 ? "near" : "far");
      reach(isMoving ? "moving" : "still");
    },
    { runs: 10, reach: { near: 0.1, far: 0.1, moving: 0.1, still: 0.1 } },
  );
});

test("SENS-3: the stated share of pixels is invalid, in blobs that persist", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.constantFrom(0.08, 0.2, 0.52)),
    ([seed, share], reach) => {
      const pairs = frames(40, (n) => {
        const { take } = camera([wall(2)], seed + n, { "simulator.dropouts": share });
        return [take(), take()];
      });
      const [now, next] = [0, 1].map((n) => pairs.flatMap((pair) => pair[n]));
      const invalid = [...now.keys()].filter((at) => now[at] === 0);
      const inBlob = (at: number) =>
        [-1, 1, -WIDTH, WIDTH].filter((step) => now[at + step] === 0).length >= 2;
      expect(Math.abs(invalid.length / now.length / share - 1)).toBeLessThan(0.2);
      expect(invalid.filter(inBlob).length / invalid.length).toBeGreaterThan(0.8);
      const persisting = invalid.filter((at) => next[at] === 0).length / invalid.length;
      expect(persisting).toBeGreaterThan(0.65);
      expect(persisting).toBeLessThan(0.9);
      reach("as the preset", share === PRESET.simulator.dropouts);
    },
    { runs: 6, reach: { "as the preset": 0.1 } },
  );
});

test("SENS-4: a pixel is matched if, and only if, both imagers see its surface within reach", () => {
  const BASELINE = 0.2;
  checkProperty(
    fc.tuple(real(0.5, 2), real(-0.3, 0.3), real(0.3, 0.6), fc.oneof(real(3, 19), real(21, 30))),
    ([near, y, width, far], reach) => {
      const models = [board("board", [near, y, 0], width, 100), wall(far)];
      const { take, fx, cx } = camera(models, 0, { "simulator.stereo.baseline": BASELINE });
      // By similar triangles, from each imager's own place.
      const expected = (u: number) => {
        const slope = (cx - u) / fx;
        const z = Math.abs(slope * near - y) < width / 2 ? near : far;
        const fromRight = (slope * z + BASELINE) / z;
        const isHidden = z === far && Math.abs(fromRight * near - BASELINE - y) < width / 2;
        return isHidden ? "hidden" : fromRight > WIDTH / 2 / fx ? "outside" : z;
      };
      take()
        .slice(40 * WIDTH, 41 * WIDTH)
        .forEach((depth, u) => {
          // The edge of a shadow is known to a pixel.
          const z = expected(u);
          if (z === expected(u - 1) && z === expected(u + 1))
            expect(depth).toBeCloseTo(typeof z === "number" && z <= 20 ? z : 0, 3);
          reach("shadow", depth === 0 && far < 20 && u > 20);
          reach("beyond camera.range", depth > 10);
        });
      reach("sky", far > 20);
    },
    { runs: 60, reach: { shadow: 0.2, sky: 0.2, "beyond camera.range": 0.1 } },
  );
});

test("SENS-5: flying pixels lie on edges and between the two surfaces", () => {
  checkProperty(
    fc.tuple(fc.nat(), real(1, 2), real(3, 9)),
    ([seed, near, far], reach) => {
      const models = [board("board", [near, 0, 0], 0.8, 100), wall(far)];
      const truth = camera(models, seed, {}).take();
      const { take } = camera(models, seed, { "simulator.stereo.flyingPixels": 0.04 });
      const isOnEdge = (at: number) =>
        at % WIDTH > 0 && at % WIDTH < WIDTH - 1 && Math.abs(truth[at - 1] - truth[at + 1]) > 0.5;
      const shares = frames(41, () => {
        const depth = take();
        const moved = [...truth.keys()].filter((at) => depth[at] !== truth[at]);
        expect(moved.every((at) => isOnEdge(at) && depth[at] > near - 1e-5 && depth[at] < far + 1e-5)).toBe(
          true,
        );
        return moved.length / (4 * HEIGHT);
      }).sort((a, b) => a - b);
      expect(Math.abs(shares[20] - 0.04)).toBeLessThan(0.01);
      reach("a bad frame", shares[40] > 0.35);
    },
    { runs: 10, reach: { "a bad frame": 0.2 } },
  );
});

test("SENS-6: of a surface without texture only the outline is matched", () => {
  checkProperty(
    fc.tuple(real(2, 5), real(-2, 2), real(1, 6)),
    ([distance, y, width], reach) => {
      const models = [
        board("plain", [distance, y, 0], width, 1.5),
        board("post", [1, 0, 0], 0.2, 9),
        wall(8),
      ];
      const truth = camera(models, 0, {}).take();
      const depth = camera(models, 0, { "simulator.stereo.textureless": ["plain"] }).take();
      const isPlain = (u: number, v: number) =>
        Math.abs(
          truth[Math.min(Math.max(u, 0), WIDTH - 1) + WIDTH * Math.min(Math.max(v, 0), HEIGHT - 1)] -
            distance,
        ) < 0.01;
      const expected = truth.map((z, at) => {
        const [u, v] = [at % WIDTH, Math.floor(at / WIDTH)];
        const isInside = [-2, 0, 2].every((step) => isPlain(u + step, v) && isPlain(u, v + step));
        reach("cut by the border", isInside && u === 0);
        reach("outline", isPlain(u, v) && !isInside);
        return isInside ? 0 : z;
      });
      expect(depth.findIndex((z, at) => z !== expected[at])).toBe(-1);
    },
    { runs: 20, reach: { outline: 0.9, "cut by the border": 0.05 } },
  );
});

test("an empty sky is blank but for specks, as often and as large as they were measured", () => {
  const flaws = { "simulator.stereo.specks": PRESET.simulator.stereo.specks };
  const { take } = camera([], 1, { ...flaws, "camera.width": 64, "camera.height": 64 });
  const returns = frames(4000, () => take().filter((depth) => depth !== 0));
  const areas = returns
    .map((depths) => depths.filter((depth) => depth < 1).length)
    .filter((area) => area > 0);
  expect(returns.flat().every((depth) => depth >= 0.17 && depth <= 4)).toBe(true);
  expect(areas.length / 4000).toBeGreaterThan(0.024);
  expect(areas.length / 4000).toBeLessThan(0.04);
  expect(Math.abs(areas.sort((a, b) => a - b)[areas.length >> 1] - 40)).toBeLessThan(8);
});

test("propeller tips stay in the top corners, inside the body, whatever the vehicle does", () => {
  const { take, fx, cx, cy } = camera([], 0, { "simulator.airframeInView": true, "vehicle.radius": 0.3 });
  const depth = take();
  const seen = [...depth.keys()].filter((at) => depth[at] > 0);
  const range = (at: number) =>
    depth[at] * norm([1, (cx - (at % WIDTH)) / fx, (cy - Math.floor(at / WIDTH)) / fx]);
  expect(seen.length).toBeGreaterThan(50);
  expect(seen.every((at) => range(at) < 0.3 && at < (WIDTH * HEIGHT) / 4)).toBe(true);
  expect(take(poseAt([5, 5, 5], 2))).toEqual(depth);
});

test("a model without texture must exist", () => {
  const config = configure({ "simulator.stereo.textureless": ["wal"] });
  expect(() => checkSensor(new World([wall(1)]), config)).toThrow('no model "wal"; the nearest is "wall"');
});
