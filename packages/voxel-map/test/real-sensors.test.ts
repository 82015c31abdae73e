import {
  add,
  pinhole,
  quaternionFromEuler,
  radians,
  rotate,
  scale,
  subtract,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import type { VoxelMap } from "../src/index.ts";
import {
  cellsOf,
  cellsWhere,
  cloudOf,
  dice,
  LEVEL,
  mapAround,
  paint,
  pixelDirection,
  quartersOf,
  seeds,
  toSensor,
  type Dice,
} from "./scenes.ts";

const CAMERA = pinhole(160, 96, Math.PI / 2);
const STEREO = {
  noise: 0.005,
  view: { kind: "camera", azimuth: Math.PI / 2, elevation: [-0.4, 0.4] },
} as const;
const lidar = (low: number, high: number, gap: number) =>
  ({
    rangeNoise: 0.02,
    view: {
      kind: "lidar",
      azimuth: 2 * Math.PI,
      elevation: [radians(low), radians(high)],
      gap: radians(gap),
    },
  }) as const;
const EYE: Vec3 = [0.03, 0.04, 1.5];
const SIZE: Vec3 = [20, 8, 2];

/** An upright panel that faces the camera. */
interface Panel {
  x: number;
  half: number;
  heights: [number, number];
  isPlain?: boolean;
}

/** How far along a ray the ground or the panel is, as a driver says it: NaN for the sky, and for a plain panel but for its outline. */
function cast([x, y, z]: Vec3, [dx, dy, dz]: Vec3, panel?: Panel, reach = 20) {
  const ground = dz < 0 && -z / dz < reach ? -z / dz : NaN;
  const t = panel === undefined || dx <= 0 ? NaN : (panel.x - x) / dx;
  const inside = panel
    ? Math.min(
        panel.half - Math.abs(y + t * dy),
        z + t * dz - panel.heights[0],
        panel.heights[1] - z - t * dz,
      )
    : -1;
  if (!(inside >= 0)) return ground;
  return panel.isPlain && inside > 0.03 * t ? NaN : t;
}

const photograph = (
  pose: Pose,
  panel?: Panel,
  spoil: (depth: number, u: number, v: number) => number = (depth) => depth,
  reach = 20,
) =>
  paint(pose, CAMERA, (u, v) =>
    spoil(cast(pose.position, pixelDirection(pose, CAMERA, u, v), panel, reach), u, v),
  );

function scan(position: Vec3, elevations: number[], random: Dice, panel?: Panel) {
  const points = elevations.flatMap((degrees) =>
    Array.from({ length: 360 }, (_, n) => {
      const ray = rotate(
        quaternionFromEuler(0, -radians(degrees), radians(n + random.between(0, 1))),
        [1, 0, 0],
      );
      return add(position, scale(ray, cast(position, ray, panel, 40)));
    }),
  );
  return cloudOf(position, points);
}

const range = (from: number, to: number, step: number) =>
  Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, n) => from + n * step);
const statesIn = (map: VoxelMap, min: Vec3, max: Vec3) =>
  new Set(
    cellsOf({ min: map.cellAt(min), max: add(map.cellAt(max), [1, 1, 1]) }).map((cell) => map.stateOf(cell)),
  );

test("MAP-13: a voxel's shape holds all of its returns, and reaches no quarter farther than they do", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const eye = random.place();
      const { map, mapper } = mapAround(eye, { size: [3, 3, 3] });
      const cell = map.cellAt(add(eye, random.triple(0.3, 1)));
      const hit = Array.from({ length: random.pick(1, 2, 5) }, () => random.triple(0, 4).map(Math.floor));
      const points = hit.map((quarter) =>
        scale(add(cell, scale(add(quarter, random.triple(0.05, 0.95)), 1 / 4)), 0.1),
      );
      for (const point of points) {
        const [x, y, z] = subtract(point, eye);
        const frame = paint(
          { position: eye, orientation: LEVEL },
          { width: 1, height: 1, fx: 500, fy: 500, cx: (500 * y) / x, cy: (500 * z) / x },
          () => x,
        );
        mapper.fuse(random.chance(0.5) ? frame : cloudOf(eye, [point]));
      }
      const between = (value: number, values: number[]) =>
        value >= Math.min(...values) && value <= Math.max(...values);
      const expected = cellsOf({ min: [0, 0, 0], max: [4, 4, 4] }).filter(
        ([x, y, z]) =>
          between(
            z,
            hit.map((one) => one[2]),
          ) &&
          between(
            x,
            hit.filter((one) => one[1] === y).map((one) => one[0]),
          ),
      );
      expect(quartersOf(map.shapeOf(...cell))).toEqual(expected);
      reach("more than its returns", expected.length > hit.length);
    },
    { reach: { "more than its returns": 0.3 } },
  );
});

test("MAP-14: the sky over far ground is free, and nothing behind a plain wall is, however the camera is turned", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const roll = random.pick(0, 0, Math.PI, Math.PI / 2) + random.between(-0.3, 0.3);
      const pose = { position: EYE, orientation: quaternionFromEuler(roll, random.between(-0.1, 0.25), 0) };
      const foot = random.pick(0, 0, 0.8);
      const wall: Panel = {
        x: random.between(1.5, 6),
        half: random.pick(1.5, 30),
        heights: [foot, random.pick(3, 30)],
        isPlain: true,
      };
      const asCloud = roll < 0.5 && random.chance(0.3);
      const [behindWall, underSky] = [wall, undefined].map((panel) => {
        const { map, mapper } = mapAround(EYE, { size: SIZE }, STEREO);
        for (let n = 0; n < 2; n++) {
          // Holes that can cut an outline.
          const [left, top] = [random.between(10, 140), random.between(10, 76)];
          const frame = photograph(pose, panel, (depth, u, v) =>
            u > left && u < left + 9 && v > top && v < top + 9 ? NaN : depth,
          );
          const pointOf = (depth: number, pixel: number) =>
            add(EYE, scale(pixelDirection(pose, CAMERA, pixel % 160, Math.floor(pixel / 160)), depth));
          mapper.fuse(
            asCloud
              ? {
                  kind: "cloud",
                  time: 0,
                  pose,
                  points: Float32Array.from(
                    [...frame.depth].flatMap((depth, pixel) => toSensor(pose, pointOf(depth, pixel))),
                  ),
                }
              : frame,
          );
        }
        return map;
      });
      expect([...statesIn(behindWall, [wall.x + 0.3, -1, 1.1], [9, 1, 2.3])]).toEqual(["unknown"]);
      expect([...statesIn(underSky, [3, -0.4, 1.2], [6, 0.4, 1.9])]).toEqual(["free"]);
      reach("floating", foot > 0);
      reach("on its side or upside down", roll > 1);
      reach("a cloud", asCloud);
    },
    { runs: 24, reach: { floating: 0.1, "on its side or upside down": 0.2, "a cloud": 0.04 } },
  );
});

test("MAP-15: a plain wall becomes an obstacle as the camera nears its foot, and the end of the camera's reach never does", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const [far, step, hasWall] = [random.between(5.5, 8), random.between(0.15, 0.4), random.chance(0.5)];
      const wall: Panel = { x: far, half: 30, heights: [0, 30], isPlain: true };
      const { map, mapper } = mapAround(EYE, { size: SIZE }, STEREO);
      for (const x of range(0, far - 3, step)) {
        const pose = { position: add(EYE, [x, 0, 0]), orientation: LEVEL };
        mapper.fuse(hasWall ? photograph(pose, wall) : photograph(pose, undefined, undefined, far));
      }
      const found = cellsWhere(map, "occupiedBits")
        .map((cell) => map.centreOf(cell))
        .filter(([, y, z]) => Math.abs(y) < 1 && z > 1 && z < 2);
      if (!hasWall) expect(found).toEqual([]);
      else
        expect(
          new Set(found.filter(([x]) => Math.abs(x - far) < 0.4).map(([, y, z]) => `${y},${z}`)).size,
        ).toBeGreaterThan(180);
      reach(hasWall ? "wall" : "reach");
    },
    { runs: 10, reach: { wall: 0.2, reach: 0.2 } },
  );
});

test("MAP-16: a lidar frees its whole view, sky and all, but nothing outside it or behind a wall between its rings", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const [spacing, half] = [random.pick(1, 2, 4), random.pick(8, 16)];
      const wall: Panel = { x: random.between(1.5, 6), half: 30, heights: [0, 30] };
      const { map, mapper } = mapAround(EYE, { size: [16, 8, 2] }, lidar(-half, half, spacing));
      for (let n = 0; n < 2; n++)
        mapper.fuse(scan(EYE, range(-half + 0.01, half, spacing - 0.003), random, wall));
      const free = cellsWhere(map, "freeBits").map((cell) => subtract(map.centreOf(cell), EYE));
      const steepest = Math.tan(radians(half));
      expect(
        free.filter(
          ([x, y, z]) => x > wall.x + 0.15 || Math.abs(z) > steepest * (Math.hypot(x, y) + 0.08) + 0.06,
        ),
      ).toEqual([]);
      expect([...statesIn(map, [-7.5, -1, 1.2], [-4, 1, 1.8])]).toEqual(["free"]);
      reach("rings wider apart than a pixel", spacing > 1);
    },
    { runs: 10, reach: { "rings wider apart than a pixel": 0.3 } },
  );
});

test("MAP-17: what has gone is cleared within two seconds, at any range, against the sky, and by clouds too", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const kind = random.pick("stereo", "lidar", "exact camera", "exact cloud");
      const panel: Panel = { x: random.between(2, 8.3), half: 0.3, heights: [1.2, 1.8] };
      const sensor = { stereo: STEREO, lidar: lidar(-10, 10, 3) }[kind] ?? {};
      const { map, mapper } = mapAround(EYE, { size: [20, 3, 2] }, sensor);
      const pose = { position: EYE, orientation: LEVEL };
      const backdrop: Panel = { x: 12, half: 30, heights: [0, 30] };
      const [there, gone] = [panel, kind === "exact cloud" ? backdrop : undefined].map((shown) =>
        kind === "stereo" || kind === "exact camera"
          ? photograph(pose, shown, (depth) => (kind === "stereo" || depth > 0 ? depth : Infinity))
          : scan(EYE, range(-9.9, 10, 0.9), random, shown),
      );
      const around = () => statesIn(map, [panel.x - 0.2, -0.3, 1.2], [panel.x + 0.2, 0.3, 1.8]);
      for (let n = 0; n < 4; n++) mapper.fuse(there);
      expect(around()).toContain("occupied");
      for (let n = 0; n < (kind === "lidar" ? 20 : 40); n++) mapper.fuse(gone);
      expect(around()).not.toContain("occupied");
      reach(kind);
      reach("beyond half the range", panel.x > 5);
    },
    {
      runs: 24,
      reach: {
        stereo: 0.08,
        lidar: 0.08,
        "exact camera": 0.08,
        "exact cloud": 0.08,
        "beyond half the range": 0.25,
      },
    },
  );
});

test("MAP-18: the scatter of far returns is gone once the camera has come near, and the wall stands whole", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const wall: Panel = { x: random.between(7, 9), half: 30, heights: [0, 30] };
      const { map, mapper } = mapAround(EYE, { size: [22, 2, 2] }, STEREO);
      const errors = () =>
        cellsWhere(map, "occupiedBits")
          .map((cell) => map.centreOf(cell))
          .filter(([, y, z]) => Math.abs(y) < 0.5 && Math.abs(z - 1.5) < 0.5)
          .map(([x]) => Math.abs(x - wall.x));
      let worst = 0;
      for (const x of range(0, wall.x - 1.5, 0.2)) {
        const patches = Array.from(
          { length: 32 * 20 },
          () => random.between(-1, 1) + random.between(-1, 1) + random.between(-1, 1),
        );
        const scatter = (depth: number, u: number, v: number) =>
          depth + 0.005 * depth ** 2 * patches[32 * Math.floor(v / 5) + Math.floor(u / 5)];
        mapper.fuse(photograph({ position: add(EYE, [x, 0, 0]), orientation: LEVEL }, wall, scatter));
        worst = Math.max(worst, ...errors());
      }
      reach("scattered at first", worst > 0.3);
      expect(Math.max(...errors())).toBeLessThan(0.16);
      expect(errors().length).toBeGreaterThanOrEqual(100);
      expect(statesIn(map, [wall.x + 0.1, -0.4, 1.1], [wall.x + 1, 0.4, 1.9])).not.toContain("free");
    },
    { runs: 4, reach: { "scattered at first": 0.5 } },
  );
});

test("MAP-19: the airframe, a stuck pixel and flying pixels are no obstacles, and nothing is free behind the airframe", () => {
  checkProperty(
    seeds,
    (seed, reach) => {
      const random = dice(seed);
      const [kind, edge, between] = [
        random.pick("body", "too near", "masked"),
        Math.floor(random.between(90, 130)),
        random.between(2.3, 3.5),
      ];
      const body = { centre: [-0.1, 0, 0] as Vec3, radius: kind === "body" ? 0.5 : 0 };
      const { map, mapper } = mapAround(
        EYE,
        { size: [10, 10, 2] },
        { ...STEREO, body, minRange: kind === "too near" ? 0.3 : 0 },
      );
      const frame = paint({ position: EYE, orientation: LEVEL }, CAMERA, (u, v) => {
        if (u < 40 && v < 48) return kind === "masked" ? -Infinity : 0.25;
        return u === 80 && v === 48 ? 1 : u < edge ? 4.05 : u === edge ? between : 2.05;
      });
      for (let n = 0; n < 5; n++) mapper.fuse(frame);
      expect(new Set(cellsWhere(map, "occupiedBits").map(([i]) => i))).toEqual(new Set([20, 40]));
      expect([...statesIn(map, [2, 1.5, 1.8], [2.2, 1.8, 2.2])]).toEqual(["unknown"]);
      expect([...statesIn(map, [0.5, 0, 1.4], [3.5, 0.1, 1.5])]).toEqual(["free"]);
      reach(kind);
    },
    { runs: 12, reach: { body: 0.1, "too near": 0.1, masked: 0.1 } },
  );
});

test("when the pool of shapes runs out, the oldest obstacles outside the window become whole voxels", () => {
  const { map, mapper } = mapAround([0, 0, 0], { size: [8, 8, 4], memory: [96, 96, 4] });
  const lattice = cellsOf({ min: [-9, -9, -4], max: [9, 9, 4] }).map((cell) =>
    add(scale(cell, 0.4), [0.01, 0.01, 0.01]),
  );
  const centres = cellsOf({ min: [-3, -3, 0], max: [3, 3, 1] }).map((cell) => scale(cell, 8));
  for (const centre of centres) {
    mapper.centreOn(centre);
    mapper.fuse(
      cloudOf(
        centre,
        lattice.map((point) => add(point, centre)),
      ),
    );
  }
  const sizes = [centres[0], centres.at(-2)].map(
    (centre) => quartersOf(map.shapeOf(...map.cellAt(add(centre, [0.41, 0.01, 0.01])))).length,
  );
  expect([map.stateOf(map.cellAt(add(centres[0], [0.41, 0.01, 0.01]))), ...sizes]).toEqual([
    "occupied",
    64,
    1,
  ]);
});
