import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import createOracle from "static-kdtree";
import { KdTree } from "../src/index.ts";

const kinds: Record<string, (random: () => number, index: number) => number[]> = {
  scattered: (random) => [10 * random(), 10 * random(), 10 * random()],
  planes: (random, i) => (i % 2 ? [5, (i % 37) / 4, random()] : [10 * random(), (i % 41) / 4, 0]),
  lattice: (random) => [0, 0, 0].map(() => Math.floor(3 * random())),
  outlier: (random, i) => (i === 0 ? [1e9, -1e9, 0] : [random(), random(), random()]),
  nested: (random) => [0, 0, 0].map(() => 2 ** (-60 * random()) * (random() - 0.5)),
  distant: (random) => [5e6 + 10 * random(), -4e6 + 10 * random(), random()],
};

const clouds = fc.record({
  kind: fc.constantFrom(...Object.keys(kinds)),
  size: fc.oneof(fc.integer({ min: 0, max: 40 }), fc.integer({ min: 1000, max: 2500 })),
  single: fc.boolean(),
  seed: fc.integer(),
});

/** Queries lie on points, a whole step from them (which makes ties), near them and far away. */
function scene({ kind, size, single, seed }) {
  const random = seededRandom(seed);
  const values = Array.from({ length: size }, (_, i) => kinds[kind](random, i)).flat();
  const flat = single ? Float32Array.from(values) : Float64Array.from(values);
  const points = Array.from({ length: size }, (_, i) => Array.from(flat.subarray(3 * i, 3 * i + 3)));
  const queries = [0, 0, 1e-6, 0.1, 0.1, 1, 1, 100].map((spread, i) => {
    const [x, y, z] = (points[Math.floor(size * random())] ?? [0, 0, 0]).map(
      (c) => c + spread * (random() - 0.5),
    );
    return [x + (i % 2), y, z] as const;
  });
  return { flat, points, queries };
}

function squaredDistances(points: number[][], [x, y, z]: readonly number[]) {
  return points.map((p) => (p[0] - x) * (p[0] - x) + (p[1] - y) * (p[1] - y) + (p[2] - z) * (p[2] - z));
}

const limits = fc.constantFrom(0, 0.05, 0.5, 1, Infinity);

test("KD-1: the nearest point and its capped distance equal brute force", () => {
  checkProperty(
    fc.tuple(clouds, limits),
    ([shape, limit], reach) => {
      const { flat, points, queries } = scene(shape);
      const tree = new KdTree(flat);
      for (const query of queries) {
        const distances = squaredDistances(points, query);
        const least = Math.min(...distances);
        const inRange = points.length > 0 && least <= limit * limit;
        const index = tree.nearest(...query, limit);
        if (inRange) expect(distances[index]).toBe(least);
        else expect(index).toBe(-1);
        expect(tree.nearestDistance(...query, limit)).toBe(inRange ? Math.sqrt(least) : limit);
        reach("out of range", !inRange);
        reach("exactly at the limit", inRange && least === limit * limit);
      }
      reach(shape.kind, shape.size >= 1000);
    },
    {
      runs: 300,
      reach: { "out of range": 0.3, "exactly at the limit": 0.1, lattice: 0.01, outlier: 0.01, planes: 0.01 },
    },
  );
});

test("KD-2: the points within a radius equal brute force", () => {
  checkProperty(
    fc.tuple(clouds, limits),
    ([shape, radius], reach) => {
      const { flat, points, queries } = scene(shape);
      const tree = new KdTree(flat);
      for (const query of queries) {
        const distances = squaredDistances(points, query);
        const expected = [...distances.keys()].filter((i) => distances[i] <= radius * radius);
        const found = tree.within(...query, radius).sort((a, b) => a - b);
        expect(found.join()).toBe(expected.join());
        reach("several leaves, but not all", expected.length > 32 && expected.length < points.length);
        reach("exactly at the radius", distances.includes(radius * radius));
      }
    },
    { runs: 200, reach: { "several leaves, but not all": 0.05, "exactly at the radius": 0.1 } },
  );
});

test("KD-3: a tree opened from a copy of the buffer agrees with static-kdtree, whatever became of the input", () => {
  checkProperty(
    clouds,
    (shape, reach) => {
      const { flat, points, queries } = scene({ ...shape, size: shape.size + 1 });
      const built = new KdTree(flat);
      expect(flat.join()).toBe(points.join());
      flat.fill(0);
      const shared = new SharedArrayBuffer(built.buffer.byteLength);
      new Uint8Array(shared).set(new Uint8Array(built.buffer));
      const oracle = createOracle(points);
      for (const tree of [built, KdTree.from(shared), KdTree.from(structuredClone(built.buffer))]) {
        expect(tree.size).toBe(points.length);
        for (const query of queries) {
          const [ours, theirs] = squaredDistances(
            [points[tree.nearest(...query)], points[oracle.nn(query)]],
            query,
          );
          expect(ours).toBeLessThanOrEqual(theirs);
          expect(ours).toBeGreaterThanOrEqual(theirs * (1 - 1e-12));
        }
      }
      reach("deep", shape.size >= 1000);
    },
    { runs: 60, reach: { deep: 0.2 } },
  );
});

test("an empty tree finds nothing, also from its buffer", () => {
  const tree = KdTree.from(new KdTree(new Float32Array(0)).buffer);
  expect([tree.size, tree.nearest(0, 0, 0), tree.nearestDistance(0, 0, 0, 2)]).toEqual([0, -1, 2]);
  expect(tree.within(0, 0, 0, Infinity)).toEqual([]);
});

test("coordinates at both ends of the range of doubles still build", () => {
  const values = Array.from({ length: 2000 }, (_, i) => [2 ** (i - 1070), 0, 0]).flat();
  const tree = new KdTree(Float64Array.from(values));
  expect(tree.nearest(1.1, 0, 0)).toBe(1070);
  expect(new KdTree(Float64Array.from([...values, -1.7e308, 0, 0, 1.7e308, 0, 0])).nearest(1.1, 0, 0)).toBe(
    1070,
  );
});

test("bad input is refused by name", () => {
  const tree = new KdTree(Float32Array.of(1, 2, 3));
  expect(() => new KdTree(Float32Array.of(1, 2, 3, 4, NaN, 6))).toThrow("Point 1 has y = NaN");
  expect(() => new KdTree(Float64Array.of(1, 2, Infinity))).toThrow("Point 0 has z = Infinity");
  expect(() => new KdTree(new Float32Array(4))).toThrow("there are 4");
  expect(() => tree.nearest(0, NaN, 0)).toThrow("not finite");
  expect(() => tree.within(0, 0, 0, -1)).toThrow("not -1");
  expect(() => KdTree.from(new ArrayBuffer(3))).toThrow("does not hold");
  expect(() => KdTree.from(tree.buffer.slice(0, 40))).toThrow("not 40");
  expect(() => KdTree.from(new Int32Array(tree.buffer.slice(0)).fill(9, 1, 2).buffer)).toThrow("version 9");
});

test("a tree whose buffer was transferred refuses queries", () => {
  const tree = new KdTree(Float32Array.of(1, 2, 3));
  const moved = structuredClone(tree.buffer, { transfer: [tree.buffer] });
  expect(KdTree.from(moved).nearest(0, 0, 0)).toBe(0);
  expect(() => tree.nearest(0, 0, 0)).toThrow("transferred");
});
