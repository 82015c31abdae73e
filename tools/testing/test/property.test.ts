import fc from "fast-check";
import { checkAsyncProperty, checkProperty } from "../src/index.ts";

const digit = fc.integer({ min: 0, max: 9 });

test("a failure gives the cause and how to replay it", async () => {
  const replay = /toBeLessThan[^]*Replay: PROPERTY_SEED=-?\d+ PROPERTY_PATH=\d/;
  expect(() => checkProperty(digit, (n) => expect(n).toBeLessThan(5))).toThrow(replay);
  await expect(checkAsyncProperty(digit, async (n) => expect(n).toBeLessThan(5))).rejects.toThrow(replay);
});

test("a generator that misses its hard cases fails", () => {
  const run = (share) =>
    checkProperty(digit, (n, reach) => reach("even", n % 2 === 0), { reach: { even: share } });
  expect(() => run(0.2)).not.toThrow();
  expect(() => run(0.9)).toThrow(/cases were "even"/);
});
