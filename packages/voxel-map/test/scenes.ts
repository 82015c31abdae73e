import {
  add,
  dot,
  pinhole,
  quaternionFromEuler,
  rotate,
  scale,
  subtract,
  type CloudFrame,
  type DepthFrame,
  type Intrinsics,
  type Pose,
  type Vec3,
} from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { Mapper, VoxelMap, type Box, type Cell, type MapOptions, type SensorOptions } from "../src/index.ts";

export const seeds = fc.noShrink(fc.noBias(fc.integer()));
export const LEVEL = quaternionFromEuler(0, 0, 0);

export function dice(seed: number) {
  const random = seededRandom(seed);
  const between = (min: number, max: number) => min + (max - min) * random();
  const triple = (min: number, max: number): Vec3 => [
    between(min, max),
    between(min, max),
    between(min, max),
  ];
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)];
  return {
    between,
    triple,
    pick,
    chance: (share: number) => random() < share,
    place: () => add(pick<Vec3>([0, 0, 0], [-40, -17, -3], [5e6, -5e6, 800]), triple(-4, 4)),
    /** A third of the poses look exactly along an axis, where slopes are zero. */
    pose: (position: Vec3): Pose => ({
      position,
      orientation:
        random() < 1 / 3
          ? quaternionFromEuler(0, pick(0, 0, Math.PI / 2), (pick(0, 1, 2, 3) * Math.PI) / 2)
          : quaternionFromEuler(between(-3.2, 3.2), between(-1.5, 1.5), between(-3.2, 3.2)),
    }),
    camera(width: number, height: number): Intrinsics {
      const { fx, cx, cy } = pinhole(width, height, between(0.7, 1.7));
      return {
        width,
        height,
        fx,
        fy: fx * between(0.9, 1.1),
        cx: cx + between(-3, 3),
        cy: cy + between(-3, 3),
      };
    },
  };
}

export type Dice = ReturnType<typeof dice>;

export function mapAround(centre: Vec3, options: MapOptions, sensor: SensorOptions = {}) {
  const map = VoxelMap.create(options);
  const mapper = new Mapper(map, sensor);
  mapper.centreOn(centre);
  return { map, mapper };
}

export function pixelDirection({ orientation }: Pose, { fx, fy, cx, cy }: Intrinsics, u: number, v: number) {
  return rotate(orientation, [1, (cx - u) / fx, (cy - v) / fy]);
}

export function toSensor({ position, orientation }: Pose, point: Vec3): Vec3 {
  const along = (axis: Vec3) => dot(subtract(point, position), rotate(orientation, axis));
  return [along([1, 0, 0]), along([0, 1, 0]), along([0, 0, 1])];
}

export function paint(
  pose: Pose,
  intrinsics: Intrinsics,
  depthAt: (u: number, v: number) => number,
): DepthFrame {
  const { width, height } = intrinsics;
  const depth = new Float32Array(width * height);
  for (let i = 0; i < depth.length; i++) depth[i] = depthAt(i % width, Math.floor(i / width));
  return { kind: "depth", time: 0, pose, intrinsics, depth };
}

export interface Ball {
  centre: Vec3;
  radius: number;
}

export function render(pose: Pose, intrinsics: Intrinsics, balls: Ball[]) {
  const seen = balls.map(({ centre, radius }) => ({ centre: toSensor(pose, centre), radius }));
  return paint(pose, intrinsics, (u, v) => {
    const ray: Vec3 = [1, (intrinsics.cx - u) / intrinsics.fx, (intrinsics.cy - v) / intrinsics.fy];
    let nearest = Infinity;
    for (const { centre, radius } of seen) {
      const [a, b] = [dot(ray, ray), dot(ray, centre)];
      const depth = (b - Math.sqrt(b * b - a * (dot(centre, centre) - radius * radius))) / a;
      if (depth > 0 && depth < nearest) nearest = depth;
    }
    return nearest;
  });
}

export function ahead({ position, orientation }: Pose, offset: Vec3) {
  return add(position, rotate(orientation, offset));
}

export function cloudOf(position: Vec3, points: Vec3[]): CloudFrame {
  const relative = points.flatMap((point) => subtract(point, position));
  return {
    kind: "cloud",
    time: 0,
    pose: { position, orientation: LEVEL },
    points: Float32Array.from(relative),
  };
}

export function contains({ min, max }: Box, cell: Cell) {
  return cell.every((index, axis) => index >= min[axis] && index < max[axis]);
}

/** The cells whose bit is set, within `box` and two cells around it. */
export function cellsWhere(
  map: VoxelMap,
  layer: "freeBits" | "occupiedBits" | "inflatedBits",
  box = map.memory,
) {
  const cells: Cell[] = [];
  for (let k = box.min[2] - 2; k < box.max[2] + 2; k++) {
    for (let j = box.min[1] - 2; j < box.max[1] + 2; j++) {
      for (let i = box.min[0] - 2; i < box.max[0] + 2; i += 32) {
        const word = map[layer](i, j, k);
        for (let n = 0; n < 32 && word !== 0; n++) if ((word >> n) & 1) cells.push([i + n, j, k]);
      }
    }
  }
  return cells;
}

export function cellsOf({ min, max }: Box) {
  const cells: Cell[] = [];
  for (let k = min[2]; k < max[2]; k++) {
    for (let j = min[1]; j < max[1]; j++) for (let i = min[0]; i < max[0]; i++) cells.push([i, j, k]);
  }
  return cells;
}

/** A number for a cell that tells it from all others within 2¹⁶ cells. */
export function keyOf([i, j, k]: Cell) {
  return (i & 0xffff) + (j & 0xffff) * 2 ** 16 + (k & 0xffff) * 2 ** 32;
}

export function lacking(cells: Cell[], among: Cell[]) {
  const keys = new Set(among.map(keyOf));
  return cells.filter((cell) => !keys.has(keyOf(cell))).slice(0, 5);
}

export function expectSameCells(actual: Cell[], expected: Cell[]) {
  expect({ extra: lacking(actual, expected), missing: lacking(expected, actual) }).toEqual({
    extra: [],
    missing: [],
  });
}

/** The slab test: whether the segment meets the cell, grown by the specified 0.002 cells. */
export function meets(map: VoxelMap, cell: Cell, from: Vec3, direction: Vec3, length: number) {
  let [enter, leave] = [0, length];
  for (let axis = 0; axis < 3; axis++) {
    const low = ((cell[axis] - 0.002) * map.voxel - from[axis]) / direction[axis];
    const high = ((cell[axis] + 1.002) * map.voxel - from[axis]) / direction[axis];
    enter = Math.max(enter, Math.min(low, high));
    leave = Math.min(leave, Math.max(low, high));
  }
  return enter <= leave;
}

/** The cells of the window that points lie in: surely, and also those that rounding could put them in. */
export function cellsHitBy(map: VoxelMap, points: Vec3[]) {
  const { window } = map;
  const nudges = cellsOf({ min: [0, 0, 0], max: [2, 2, 2] }).map((corner) =>
    scale(add(corner, [-0.5, -0.5, -0.5]), 1e-5),
  );
  const options = points.map((point) => nudges.map((nudge) => map.cellAt(add(point, nudge))));
  const sure = options.filter((cells) => keyOf(cells[0]) === keyOf(cells[7])).map(([cell]) => cell);
  return { sure: sure.filter((cell) => contains(window, cell)), possible: options.flat() };
}

/** x, y and z of each quarter of a voxel that a shape takes up. */
export function quartersOf(shape: number) {
  return cellsOf({ min: [0, 0, 0], max: [4, 4, 4] }).filter(
    ([x, y, z]) => (shape >> (4 * y + x)) & (shape >> (16 + z)) & 1,
  );
}
