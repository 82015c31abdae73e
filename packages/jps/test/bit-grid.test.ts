import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { BitGrid, JumpPointSearch } from "../src/index.ts";
import { clutter } from "./scenes.ts";

test("JPS-7: load equals setBlocked, whatever the grid held and whatever lies past a row's end", () => {
  checkProperty(
    fc.tuple(clutter, fc.integer()),
    ([scene, seed], reach) => {
      const random = seededRandom(seed);
      const [nx, ny, nz] = scene.size;
      const loaded = new BitGrid(scene.size);
      loaded.load((_y, _z, words) => words.fill(random() * 2 ** 32));
      loaded.load((y, z, words) => {
        for (let x = 0; x < 32 * words.length; x++) {
          if (x < nx ? !scene.isFree(x, y, z) : random() < 0.5) words[x >> 5] |= 1 << (x & 31);
        }
      });
      const set = scene.grid();
      const wrong: number[][] = [];
      for (let z = -2; z < nz + 2; z++)
        for (let y = -2; y < ny + 2; y++)
          for (let x = -2; x < nx + 2; x++) {
            if ([loaded, set].some((grid) => grid.isBlocked(x, y, z) === scene.isFree(x, y, z)))
              wrong.push([x, y, z]);
          }
      expect(wrong).toEqual([]);
      const search = (grid) => new JumpPointSearch().search(grid, scene.start, scene.goal);
      expect(search(loaded)).toEqual(search(set));
      reach("whole words", nx % 32 === 0);
      reach("over two words", nx > 64);
    },
    { runs: 200, reach: { "whole words": 0.02, "over two words": 0.08 } },
  );
});

test("a cell can be freed again", () => {
  const grid = new BitGrid([40, 1, 1]);
  for (const x of [31, 32, 33]) grid.setBlocked(x, 0, 0);
  grid.setBlocked(32, 0, 0, false);
  expect([31, 32, 33].map((x) => grid.isBlocked(x, 0, 0))).toEqual([true, false, true]);
});

test("a cell outside the grid cannot be set", () => {
  expect(() => new BitGrid([4, 4, 4]).setBlocked(4, 0, 0, false)).toThrow(
    "(4, 0, 0) is not a cell of a grid of 4 × 4 × 4.",
  );
});

test.each([
  [[0, 1, 1], "not 0 × 1 × 1"],
  [[1, 2.5, 1], "not 1 × 2.5 × 1"],
  [[1, 1, NaN], "not 1 × 1 × NaN"],
  [[1, 1], "not 1 × 1"],
  [[2000, 2000, 2000], "2000 × 2000 × 2000 cells is too large"],
  [[2 ** 32, 1, 1], "too large"],
])("the size %j is refused", (size, message) => {
  expect(() => new BitGrid(size)).toThrow(RangeError);
  expect(() => new BitGrid(size)).toThrow(message);
});
