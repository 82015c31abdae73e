import { add, distance, norm, scale, subtract, type DepthFrame, type Vec3 } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import type { Cell } from "../src/index.ts";
import {
  ahead,
  cellsHitBy,
  cellsOf,
  cellsWhere,
  cloudOf,
  contains,
  dice,
  keyOf,
  lacking,
  mapAround,
  meets,
  paint,
  pixelDirection,
  render,
  seeds,
  toSensor,
  type Dice,
} from "./scenes.ts";

const INVALID = [NaN, 0, -1, -Infinity];

/** Every pixel has a depth of its own, so that skipping or confusing pixels shows. */
function speckledFrame(random: Dice, position: Vec3, range: number) {
  const invalidShare = random.pick(0, 0.3, 0.95);
  return paint(random.pose(position), random.camera(24, 18), () => {
    if (random.chance(invalidShare)) return random.pick(...INVALID);
    return random.chance(0.2) ? Infinity : random.between(0.01, 1.2 * range);
  });
}

function raysOf({ pose, intrinsics, depth }: DepthFrame) {
  const { width } = intrinsics;
  return [...depth]
    .map((length, i) => ({
      length,
      direction: pixelDirection(pose, intrinsics, i % width, Math.floor(i / width)),
    }))
    .filter(({ length }) => length > 0);
}

test("MAP-5: the occupied voxels after a first frame are those of its returns within range", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const centre = random.place();
      const { map, mapper } = mapAround(centre, { size: random.triple(1, 5) }, { range: 2 });
      const frame = speckledFrame(random, add(centre, random.triple(-1.2, 1.2)), 2);
      mapper.fuse(frame);
      const returns = raysOf(frame).filter(({ length }) => length <= 2);
      const { sure, possible } = cellsHitBy(
        map,
        returns.map((ray) => add(frame.pose.position, scale(ray.direction, ray.length))),
      );
      const occupied = cellsWhere(map, "occupiedBits");
      expect([lacking(sure, occupied), lacking(occupied, possible)]).toEqual([[], []]);
      reach("returns on both sides of the edge", sure.length > 0 && sure.length < returns.length - 2);
      if (contains(map.window, map.cellAt(frame.pose.position))) return;
      reach("seen from outside", sure.length > 0);
      expect(cellsWhere(map, "freeBits")).toEqual([]);
    },
    { reach: { "returns on both sides of the edge": 0.3, "seen from outside": 0.02 } },
  );
});

test("MAP-6: a frame frees only voxels that a valid pixel's ray meets, short of its return, margin and range", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const [centre, range, noise] = [random.place(), random.between(1, 2), random.pick(0, 0.04)];
      const { map, mapper } = mapAround(centre, { size: random.triple(1, 4) }, { range, noise });
      const frame = speckledFrame(random, add(centre, random.triple(-0.3, 0.3)), range);
      mapper.fuse(frame);
      mapper.fuse(frame);
      const rays = raysOf(frame).map(({ length, direction }) => {
        const seen = length <= range ? length : range / norm(direction);
        return { direction, clear: seen - 3 * noise * seen ** 2 };
      });
      const free = cellsWhere(map, "freeBits");
      const isMet = (cell: Cell) =>
        rays.some((ray) => meets(map, cell, frame.pose.position, ray.direction, ray.clear));
      expect(free.filter((cell) => !isMet(cell))).toEqual([]);
      reach("few valid pixels", rays.length < 50 && free.length > 20);
      reach("noise", noise > 0 && free.length > 20);
    },
    { runs: 80, reach: { "few valid pixels": 0.1, noise: 0.2 } },
  );
});

/** How far a point is outside the shadow that a ball casts from the origin. */
function outsideShadow(point: Vec3, centre: Vec3, radius: number) {
  const [length, away] = [norm(point), norm(centre)];
  if (length < away - radius) return distance(point, centre) - radius;
  const angle = Math.acos((length ** 2 + away ** 2 - distance(point, centre) ** 2) / (2 * length * away));
  return length * Math.sin(Math.min(angle - Math.asin(radius / away), 1));
}

test("MAP-7: space well inside the view is free after one frame, or after four if some pixels are dead", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const [eye, range] = [random.place(), 2.4];
      const { map, mapper } = mapAround(eye, { size: [5, 5, 2] }, { range });
      const [pose, camera] = [random.pose(eye), random.camera(160, 120)];
      const balls = Array.from({ length: random.pick(0, 2, 5) }, () => ({
        centre: add([1.3, 0, 0], random.triple(-0.6, 0.6)),
        radius: random.between(0.05, 0.3),
      }));
      const frame = render(
        pose,
        camera,
        balls.map((ball) => ({ ...ball, centre: ahead(pose, ball.centre) })),
      );
      const hasDeadPixels = random.chance(0.4);
      if (hasDeadPixels) frame.depth.forEach((_, i) => random.chance(0.02) && (frame.depth[i] = NaN));
      for (let n = 0; n < (hasDeadPixels ? 4 : 1); n++) mapper.fuse(frame);
      const margin = 1.8 * map.voxel;
      const axes = [0, 1, 2].map((axis) =>
        toSensor({ ...pose, position: [0, 0, 0] }, [+(axis === 0), +(axis === 1), +(axis === 2)]),
      );
      const wellInside = cellsOf(map.window).filter((cell) => {
        const offset = subtract(map.centreOf(cell), eye);
        if (norm(offset) > range - margin) return false;
        const point = add(
          add(scale(axes[0], offset[0]), scale(axes[1], offset[1])),
          scale(axes[2], offset[2]),
        );
        const [depth, side, rise] = point;
        return (
          (Math.abs(side) + margin) * camera.fx < 76 * depth &&
          (Math.abs(rise) + margin) * camera.fy < 56 * depth &&
          balls.every(({ centre, radius }) => outsideShadow(point, centre, radius) > margin)
        );
      });
      expect(wellInside.filter((cell) => map.stateOf(cell) !== "free")).toEqual([]);
      reach("shadows", balls.length > 0 && wellInside.length > 100);
      reach("dead pixels", hasDeadPixels && wellInside.length > 100);
    },
    { runs: 50, reach: { shadows: 0.25, "dead pixels": 0.12 } },
  );
});

test("MAP-8: a cloud marks its points, frees a connected line toward each, and its single rays clear no obstacle", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const eye = random.place();
      const { map, mapper } = mapAround(eye, { size: [6, 6, 6] }, { range: 2 });
      const points = Array.from({ length: 8 }, () => add(eye, random.triple(-1.6, 1.6)));
      const [near, far] = [0.5, 1].map((share) =>
        points.map((point) => add(eye, scale(subtract(point, eye), share))),
      );
      mapper.fuse(cloudOf(eye, [...near, eye, [NaN, 0, 0], [Infinity, 0, 0]]));
      for (let n = 0; n < 4; n++) mapper.fuse(cloudOf(eye, far));
      const { sure, possible } = cellsHitBy(
        map,
        [...near, ...far].filter((point) => distance(point, eye) <= 2),
      );
      const [occupied, free] = [cellsWhere(map, "occupiedBits"), cellsWhere(map, "freeBits")];
      expect([lacking(sure, occupied), lacking(occupied, possible)]).toEqual([[], []]);
      const rays = far.map((point) => ({
        direction: subtract(point, eye),
        end: Math.min(1, 2 / distance(point, eye)),
      }));
      expect(
        free.filter((cell) => !rays.some((ray) => meets(map, cell, eye, ray.direction, ray.end))),
      ).toEqual([]);
      for (const { direction, end } of rays) {
        const lengths = direction.map(Math.abs);
        const axis = lengths.indexOf(Math.max(...lengths));
        const slices = [...free, ...occupied]
          .filter((cell) => meets(map, cell, eye, direction, end))
          .map((cell) => cell[axis]);
        expect(new Set(slices).size).toBeGreaterThanOrEqual(Math.floor((lengths[axis] * end) / map.voxel));
        reach("a point beyond range", end < 1);
      }
    },
    { runs: 40, reach: { "a point beyond range": 0.4 } },
  );
});

test("MAP-9: the bubble frees the unknown voxels that touch its cylinder, and a hit in it still counts", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const [centre, radius, halfHeight] = [
        random.place(),
        random.between(0.2, 1.2),
        random.between(0.1, 0.7),
      ];
      const { map, mapper } = mapAround(add(centre, random.triple(-0.3, 0.3)), { size: [2, 2.4, 1.2] });
      const [before, after] = [0, 1].map(() =>
        map.centreOf(map.cellAt(add(centre, random.triple(-0.1, 0.1)))),
      );
      const outside = add(centre, [5, 0, 0]);
      mapper.fuse(cloudOf(outside, [before]));
      mapper.assumeFree(centre, radius, halfHeight);
      mapper.fuse(cloudOf(outside, [after]));
      const hits = [before, after].map((point) => keyOf(map.cellAt(point)));
      const expected = (cell: Cell) => {
        const [x, y, z] = centre.map((value, axis) =>
          Math.max(cell[axis] * 0.1 - value, value - (cell[axis] + 1) * 0.1, 0),
        );
        if (hits.includes(keyOf(cell))) return "occupied";
        return Math.hypot(x, y) < radius && z < halfHeight ? "free" : "unknown";
      };
      expect(cellsOf(map.window).filter((cell) => map.stateOf(cell) !== expected(cell))).toEqual([]);
      reach("cut by the window", !contains(map.window, map.cellAt(add(centre, [radius, 0, halfHeight]))));
    },
    { runs: 30, reach: { "cut by the window": 0.1 } },
  );
});

test.each<[string, Vec3, Vec3]>([
  ["long and narrow", [0.8, 99.2, 0.8], [0.25, 49, -0.3]],
  ["as long as allowed on x", [99.2, 1, 1], [49, -0.4, 0.3]],
  ["as large as allowed", [48.1, 25.7, 25.7], [-20, 12, 12.5]],
])("a ray stays true in a map that is %s", (_, size, end) => {
  const eye: Vec3 = [3.03, 0.02, 0.01];
  const { map, mapper } = mapAround(eye, { size }, { range: 100 });
  mapper.fuse(cloudOf(eye, [add(eye, end)]));
  const free = cellsWhere(map, "freeBits");
  expect(free.length).toBeGreaterThanOrEqual(10 * Math.max(...end.map(Math.abs)) - 1);
  expect(free.filter((cell) => !meets(map, cell, eye, end, 1))).toEqual([]);
});
