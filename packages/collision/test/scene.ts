import { seededRandom } from "@goshawk/testing";
import { Mapper, VoxelMap } from "@goshawk/voxel-map";
import { cloudOf, Surroundings } from "../src/index.ts";

export const VOXEL = 0.2;
const IDENTITY = [0, 0, 0, 1];

/** A free cylinder around `centre`, with scattered occupied voxels and points that are only in a cloud. */
export function makeScene(seed, centre, obstacles, strays) {
  const random = seededRandom(seed);
  const scatter = (count) =>
    Float32Array.from({ length: 3 * count }, (_, i) => (random() - 0.5) * (i % 3 === 2 ? 1.6 : 4.4));
  const frame = (points) => ({
    kind: "cloud",
    time: 0,
    pose: { position: centre, orientation: IDENTITY },
    points,
  });
  const map = VoxelMap.create({ voxel: VOXEL, size: [7.2, 5.2, 2.8] });
  const mapper = new Mapper(map);
  mapper.centreOn(centre);
  mapper.assumeFree(centre, 2.8, 1);
  // Three returns near each other give shapes of all kinds.
  const seeds = [...scatter(obstacles)];
  mapper.fuse(
    frame(
      Float32Array.from(
        [0, 0.2, 0.2].flatMap((spread) => seeds.map((value) => value + spread * (random() - 0.5))),
      ),
    ),
  );
  const unfused = scatter(strays);
  const surroundings = new Surroundings(map);
  surroundings.setClouds([cloudOf(frame(unfused), 10)]);

  const cells = { occupied: [], unknown: [] };
  const { min, max } = map.window;
  for (let i = min[0] - 1; i <= max[0]; i++) {
    for (let j = min[1] - 1; j <= max[1]; j++) {
      for (let k = min[2] - 1; k <= max[2]; k++)
        cells[map.stateOf([i, j, k])]?.push(...cubesIn(map, [i, j, k]));
    }
  }
  const points = Array.from({ length: strays }, (_, n) =>
    centre.map((value, axis) => value + unfused[3 * n + axis]),
  );
  const touchesKnown = ({ min: cell }) =>
    [0, 1, 2].some((axis) =>
      [-1, 1].some((step) => map.stateOf(cell.with(axis, cell[axis] + step)) !== "unknown"),
    );
  return {
    map,
    surroundings,
    cells,
    points,
    surface: [...cells.occupied, ...cells.unknown.filter(touchesKnown)],
  };
}

/** In voxels: an unknown voxel whole, or each quarter of an occupied one's shape. */
function cubesIn(map, cell) {
  if (map.stateOf(cell) === "unknown") return [{ min: cell, edge: 1 }];
  const shape = map.shapeOf(...cell);
  return Array.from({ length: 64 }, (_, n) => [n & 3, (n >> 2) & 3, n >> 4])
    .filter(([x, y, z]) => (shape >> (4 * y + x)) & (shape >> (16 + z)) & 1)
    .map((quarters) => ({ min: cell.map((index, axis) => index + quarters[axis] / 4), edge: 1 / 4 }));
}

export function distanceToCubes(cubes, [x, y, z], stretch = 1) {
  const gap = (value, min, edge) => Math.max(min * VOXEL - value, value - (min + edge) * VOXEL, 0);
  let least = Infinity;
  for (const { min, edge } of cubes)
    least = Math.min(
      least,
      gap(x, min[0], edge) ** 2 + gap(y, min[1], edge) ** 2 + (stretch * gap(z, min[2], edge)) ** 2,
    );
  return Math.sqrt(least);
}

export function distanceToPoints(points, [x, y, z]) {
  return Math.min(...points.map((point) => Math.hypot(point[0] - x, point[1] - y, point[2] - z)));
}
