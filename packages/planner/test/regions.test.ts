import { checkProperty, real, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { Regions } from "../src/route/regions.ts";

const [WIDTH, DEPTH, LAYERS] = [32, 8, 5];
const BOX = { min: [-32, 4, 2], max: [0, 4 + DEPTH, 2 + LAYERS] };
const CELLS = Array.from({ length: WIDTH * DEPTH * LAYERS }, (_, n) => [
  n % WIDTH,
  Math.floor(n / WIDTH) % DEPTH,
  Math.floor(n / WIDTH / DEPTH),
]);

/** Gives each item of a connected piece the same label. */
function pieces(items, neighboursOf) {
  const labels = new Map();
  for (const item of items) {
    for (const stack = [item]; stack.length > 0;) {
      const next = stack.pop();
      if (labels.has(next)) continue;
      labels.set(next, item);
      stack.push(...neighboursOf(next));
    }
  }
  return labels;
}

test("PLAN-10: two open cells are joined in the graph of regions exactly when they are joined on the grid", () => {
  checkProperty(
    fc.tuple(fc.nat(), real(0.55, 0.85)),
    ([seed, density], reach) => {
      const random = seededRandom(seed);
      const blocked = CELLS.map(() => random() < density);
      const at = (x, y, z) => (z * DEPTH + y) * WIDTH + x;
      const isOpen = (x, y, z) =>
        x >= 0 && x < WIDTH && y >= 0 && y < DEPTH && blocked[at(x, y, z)] === false;
      const inflatedBits = (_, j, k) =>
        blocked
          .slice(at(0, j - 4, k - 2), at(WIDTH, j - 4, k - 2))
          .reduce((word, bit, x) => word | (bit << x), 0);
      const regions = new Regions({ map: { inflatedBits }, fencedBits: () => 0 });
      regions.reset(BOX);
      const open = CELLS.map((_, n) => n).filter((n) => !blocked[n]);
      const regionOf = CELLS.map(([x, y, z]) => regions.regionAt(x - 32, y + 4, z));
      const onGrid = pieces(open, (n) => {
        const [x, y, z] = CELLS[n];
        const level = [-1, 0, 1].flatMap((dx) => [-1, 0, 1].map((dy) => [x + dx, y + dy, z]));
        return [...level, [x, y, z - 1], [x, y, z + 1]]
          .filter((cell) => isOpen(...cell))
          .map((cell) => at(...cell));
      });
      const all = [...regions.columnOf.keys()];
      const inGraph = pieces(all, (from) =>
        all.filter((to) => {
          const [a, b] = [from, to].map((region) => regions.columnOf[region]);
          const [dx, dy] = [(b % 8) - (a % 8), (b >> 3) - (a >> 3)];
          return Math.max(Math.abs(dx), Math.abs(dy)) === 1 && regions.crossing(from, to, dx, dy, 2) >= 0;
        }),
      );
      const pairs = new Set(open.map((n) => `${onGrid.get(n)} ${inGraph.get(regionOf[n])}`));
      reach("a column in several pieces", all.length > 32);
      reach("pieces that span columns", pairs.size < all.length / 2);
      expect(regionOf.map((region) => region < 0)).toEqual(blocked);
      expect([new Set(onGrid.values()).size, new Set(inGraph.values()).size]).toEqual([
        pairs.size,
        pairs.size,
      ]);
    },
    { runs: 25, reach: { "a column in several pieces": 0.5, "pieces that span columns": 0.1 } },
  );
});
