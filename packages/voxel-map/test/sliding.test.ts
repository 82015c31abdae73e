import { add, pinhole, scale, type Vec3 } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { Mapper, VoxelMap, type Cell, type MapOptions } from "../src/index.ts";
import {
  cellsOf,
  cellsWhere,
  cloudOf,
  contains,
  dice,
  expectSameCells,
  keyOf,
  lacking,
  mapAround,
  paint,
  quartersOf,
  seeds,
  type Dice,
} from "./scenes.ts";

const CAMERA = pinhole(48, 48, 1.2);

/** A small map of any shape, and random things to do to it. */
function workout(random: Dice) {
  const { between, pick, triple } = random;
  const voxel = pick(0.1, 0.1, 0.125, 0.07);
  const size = scale([pick(20, 32, 33, 70), pick(16, 17, 24), pick(8, 9, 16)], voxel);
  const memory = pick<Vec3>([0, 0, 0], add(size, triple(0, 1.5)));
  const inflation = voxel * pick(0, between(0.4, 2), between(2, 4.5), between(2, 4.5));
  let centre = random.place();
  // So noisy that every return is rough.
  const rangeNoise = pick(0, 0, 0.06);
  const halfSteps = random.chance(0.5);
  const inflatedBetween = pick<[number, number] | undefined>(undefined, [centre[2] - 0.25, centre[2] + 0.1]);
  const options = { voxel, size, memory, inflation, halfSteps, inflatedBetween };
  const { map, mapper } = mapAround(centre, options, { range: 4, rangeNoise });
  return {
    isRough: rangeNoise > 0,
    options,
    map,
    mapper,
    /** Clumps of returns, shown often enough for a noisy sensor to believe them. */
    scatter() {
      const clumps = Array.from({ length: 12 }, () => add(centre, triple(-1.3, 1.3)));
      const frame = cloudOf(
        centre,
        clumps.flatMap((clump) => [0, 0.06, 0.12, 0.12].map((size) => add(clump, triple(-size, size)))),
      );
      return [mapper.fuse(frame), mapper.fuse(frame), mapper.fuse(frame)];
    },
    stare() {
      const frame = paint(random.pose(centre), CAMERA, () => Infinity);
      return [mapper.fuse(frame), mapper.fuse(frame), mapper.fuse(frame)];
    },
    slide() {
      const [x, y, z] = scale(triple(-1, 1), pick(0.1, 0.3, 0.3, 1, 1, 1, 26));
      centre = add(centre, [x * pick(0, 1, 2), y * pick(0, 1), z * pick(0, 0.5)]);
      mapper.centreOn(centre);
      return centre;
    },
  };
}

test("MAP-1: sliding keeps what stays, and what enters is unknown or a remembered obstacle", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const { map, scatter, slide } = workout(dice(seed));
      for (let step = 0; step < 6; step++) {
        scatter();
        const [free, occupied] = [cellsWhere(map, "freeBits"), cellsWhere(map, "occupiedBits")];
        const before = map.window;
        const centre = map.cellAt(slide());
        const { window, memory } = map;
        expect(centre).toEqual(window.min.map((min, axis) => Math.floor((min + window.max[axis]) / 2)));
        expect(contains(memory, window.min) && contains(memory, add(window.max, [-1, -1, -1]))).toBe(true);
        const kept = free.filter((cell) => contains(window, cell));
        expectSameCells(cellsWhere(map, "freeBits"), kept);
        expectSameCells(
          cellsWhere(map, "occupiedBits"),
          occupied.filter((cell) => contains(memory, cell)),
        );
        reach("part stays", kept.length > 0 && kept.length < free.length);
        reach("jump", kept.length === 0);
        reach(
          "an obstacle returns",
          occupied.some((cell) => contains(window, cell) && !contains(before, cell)),
        );
        reach("far from the origin", centre[0] > 1e7);
      }
    },
    {
      runs: 60,
      reach: { "part stays": 0.7, jump: 0.2, "an obstacle returns": 0.08, "far from the origin": 0.12 },
    },
  );
});

function inflatedFromScratch(map: VoxelMap, isRough: boolean, { halfSteps, inflatedBetween }: MapOptions) {
  const { voxel, inflation, memory } = map;
  const around = cellsOf({ min: [-5, -5, -5], max: [6, 6, 6] });
  const gap = (at: number, quarter: number) => Math.max(Math.abs(at - (quarter + 0.5) / 4) - 1 / 8, 0);
  const [reached, ...others] = (halfSteps ? [0.25, 0.75] : [0.5]).map((inset) =>
    cellsWhere(map, "occupiedBits").flatMap((cell) => {
      const quarters = isRough
        ? cellsOf({ min: [1, 1, 1], max: [3, 3, 3] })
        : quartersOf(map.shapeOf(...cell));
      const isNear = ([i, j, k]: Cell) =>
        quarters.some(
          ([x, y, z]) =>
            gap(i + inset, x) ** 2 + gap(j + inset, y) ** 2 + gap(k + 0.5, z) ** 2 <=
            (inflation / voxel) ** 2,
        );
      return around.filter(isNear).map((offset) => add(cell, offset));
    }),
  );
  const also = others.map((cells) => new Set(cells.map(keyOf)));
  const [low, high] = (inflatedBetween ?? [-Infinity, Infinity]).map((height) => Math.floor(height / voxel));
  return reached.filter(
    (cell) =>
      contains(memory, cell) &&
      cell[2] >= low &&
      cell[2] <= high &&
      also.every((keys) => keys.has(keyOf(cell))),
  );
}

test("MAP-2: incremental inflation equals inflation from scratch", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const { map, mapper, isRough, options, scatter, stare, slide } = workout(dice(seed));
      const check = () => {
        const expected = inflatedFromScratch(map, isRough, options);
        expect(lacking(expected, cellsWhere(map, "inflatedBits"))).toEqual([]);
        mapper.fuse(cloudOf([0, 0, 0], []));
        expectSameCells(cellsWhere(map, "inflatedBits"), expected);
      };
      for (let step = 0; step < 2; step++) {
        scatter();
        scatter();
        const removed = [...stare(), ...stare()].some((change) => change.removed.length > 0);
        reach("a removal", removed && map.inflation > 0);
        check();
        const count = cellsWhere(map, "occupiedBits").length;
        slide();
        reach("an obstacle leaves", cellsWhere(map, "occupiedBits").length < count && map.inflation > 0);
        check();
      }
    },
    { runs: 40, reach: { "a removal": 0.25, "an obstacle leaves": 0.2 } },
  );
});

function listed(numbers: Int32Array) {
  return Array.from({ length: numbers.length / 3 }, (_, n): Cell => [
    numbers[3 * n],
    numbers[3 * n + 1],
    numbers[3 * n + 2],
  ]);
}

test("MAP-3: a fusion reports exactly the obstacles that it changed, and no cell is both free and occupied", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const { map, scatter, stare } = workout(dice(seed));
      const told = new Map<number, Cell>();
      for (const { added, removed } of [
        ...scatter(),
        ...scatter(),
        ...stare(),
        ...scatter(),
        ...stare(),
        ...stare(),
      ]) {
        expect(listed(added).filter((cell) => told.has(keyOf(cell)))).toEqual([]);
        expect(listed(removed).filter((cell) => !told.delete(keyOf(cell)))).toEqual([]);
        for (const cell of listed(added)) told.set(keyOf(cell), cell);
        reach("a removal", removed.length > 0);
      }
      expectSameCells(cellsWhere(map, "occupiedBits"), [...told.values()]);
      expect(cellsWhere(map, "freeBits").filter((cell) => told.has(keyOf(cell)))).toEqual([]);
    },
    { runs: 40, reach: { "a removal": 0.3 } },
  );
});

test("MAP-4: words, rows and other views of the buffer all agree with single cells", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const { map, scatter, slide } = workout(random);
      const early = VoxelMap.from(map.buffer);
      scatter();
      slide();
      const { version } = early;
      scatter();
      expect(early.version).not.toBe(version);
      const copy = VoxelMap.from(map.buffer.slice(0));
      expect([copy.window, copy.memory, early.window]).toEqual([map.window, map.memory, map.window]);
      for (const cell of cellsWhere(map, "occupiedBits").slice(0, 10)) {
        const [i, j, k] = add(cell, [-Math.floor(random.between(0, 96)), random.pick(0, 0, 32), 0]);
        const word = (from: number, has: (x: number) => boolean | number) =>
          Array.from({ length: 32 }, (_, n) => Number(has(from + n)) << n).reduce((a, b) => a | b);
        const starts = [i, i + 32, i + 64, i + 96, i + 128];
        const row = new Int32Array(starts.length).fill(-1);
        copy.inflatedRow(i, j, k, row);
        expect([...row]).toEqual(starts.map((from) => word(from, (x) => map.inflatedBits(x, j, k) & 1)));
        expect(starts.map((from) => [early.freeBits(from, j, k), copy.occupiedBits(from, j, k)])).toEqual(
          starts.map((from) =>
            ["free", "occupied"].map((state) => word(from, (x) => map.stateOf([x, j, k]) === state)),
          ),
        );
        for (const state of ["free", "occupied"] as const) {
          const stack = new Int32Array(40 * 24).fill(-1);
          copy.readStack(state, [i, j - 20, k - 12], 40, 24, stack);
          const one = (n: number) => map[`${state}Bits`](i, j - 20 + (n % 40), k - 12 + Math.floor(n / 40));
          expect(stack.findIndex((bits, n) => bits !== one(n))).toBe(-1);
        }
        reach("a row that overhangs", i < map.memory.min[0] && row.some((bits) => bits !== 0));
      }
    },
    { runs: 40, reach: { "a row that overhangs": 0.5 } },
  );
});

test("forget leaves nothing behind", () => {
  const { map, mapper, scatter } = workout(dice(1));
  expect(scatter().flatMap(({ added }) => [...added]).length).toBeGreaterThan(0);
  mapper.forget();
  expect([
    cellsWhere(map, "freeBits"),
    cellsWhere(map, "occupiedBits"),
    cellsWhere(map, "inflatedBits"),
  ]).toEqual([[], [], []]);
});

test("a ray does not free an obstacle that was remembered outside the window, or mapped by another mapper", () => {
  const eye: Vec3 = [0.05, 0.05, 0.05];
  const { map, mapper } = mapAround(eye, { size: [4, 4, 1], memory: [30, 30, 1] });
  mapper.fuse(cloudOf(eye, [[1.05, 0.05, 0.05]]));
  mapper.centreOn([-6, 0, 0]);
  mapper.centreOn(eye);
  for (const writer of [mapper, new Mapper(map)]) writer.fuse(cloudOf(eye, [[1.85, 0.05, 0.05]]));
  expect([map.stateOf([10, 0, 0]), map.stateOf([11, 0, 0])]).toEqual(["occupied", "free"]);
});
