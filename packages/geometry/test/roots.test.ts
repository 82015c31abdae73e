import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { smallestPositiveRoot } from "../src/index.ts";

const root = fc.integer({ min: -40, max: 40 }).map((eighths) => eighths / 8);
const timesRoot = (coefficients, at) =>
  [0, ...coefficients].map((shifted, i) => shifted - at * (coefficients[i] ?? 0));

test("GEO-6: the smallest positive root is found", () => {
  const cases = fc.tuple(
    fc.uniqueArray(root, { maxLength: 3 }),
    fc.constantFrom(-200, -0.01, 0.5, 7),
    fc.boolean(),
  );
  checkProperty(
    cases,
    ([roots, gain, addComplexPair], reach) => {
      const hasPair = addComplexPair && roots.length < 2;
      const [c0, c1 = 0, c2 = 0, c3 = 0] = roots.reduce(
        timesRoot,
        hasPair ? [2 * gain, -2 * gain, gain] : [gain],
      );
      const positive = roots.filter((value) => value > 0);
      reach("complex pair", hasPair);
      reach("several positive", positive.length > 1);
      expect(smallestPositiveRoot(c0, c1, c2, c3)).toBeCloseTo(Math.min(...positive), 8);
    },
    { runs: 500, reach: { "complex pair": 0.1, "several positive": 0.08 } },
  );
});
