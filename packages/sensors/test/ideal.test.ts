import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { DepthNoise } from "../src/camera/depth-noise.ts";
import { Random } from "../src/index.ts";
import { rms } from "./support.ts";

test("SENS-1: the ideal camera's noise has the stated size, and only the stated pixels become invalid", () => {
  const PIXELS = 20_000;
  checkProperty(
    fc.tuple(fc.nat(), real(0.1, 6), real(0.001, 0.01), real(0, 0.3)),
    ([seed, z, noise, dropouts], reach) => {
      const depth = new Float32Array(2 * PIXELS).fill(z).fill(Infinity, PIXELS);
      new DepthNoise({ noise, dropouts, minRange: 1.5 }, new Random(seed, "camera")).apply(depth);
      const valid = depth.subarray(0, PIXELS).filter((value) => !Number.isNaN(value));
      const open = depth.subarray(PIXELS).filter((value) => value === Infinity);
      expect(Math.abs(open.length / PIXELS - (1 - dropouts))).toBeLessThan(0.02);
      reach("too near", z < 1.5);
      if (Math.fround(z) < 1.5) return expect(valid.length).toBe(0);
      expect(Math.abs(valid.length / PIXELS - (1 - dropouts))).toBeLessThan(0.02);
      expect(rms([...valid].map((value) => value - z)) / (noise * z * z)).toBeCloseTo(1, 1);
    },
    { runs: 50, reach: { "too near": 0.05 } },
  );
});
