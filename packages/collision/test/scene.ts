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
  mapper.fuse(frame(scatter(obstacles)));
  const unfused = scatter(strays);
  const surroundings = new Surroundings(map);
  surroundings.setClouds([cloudOf(frame(unfused), 10)]);

  const cells = { occupied: [], unknown: [] };
  const { min, max } = map.window;
  for (let i = min[0] - 1; i <= max[0]; i++) {
    for (let j = min[1] - 1; j <= max[1]; j++) {
      for (let k = min[2] - 1; k <= max[2]; k++) cells[map.stateOf([i, j, k])]?.push([i, j, k]);
    }
  }
  const points = Array.from({ length: strays }, (_, n) =>
    centre.map((value, axis) => value + unfused[3 * n + axis]),
  );
  const touchesFree = (cell) =>
    [0, 1, 2].some((axis) =>
      [-1, 1].some((step) => map.stateOf(cell.with(axis, cell[axis] + step)) === "free"),
    );
  return {
    map,
    surroundings,
    cells,
    points,
    surface: [...cells.occupied, ...cells.unknown].filter(touchesFree),
  };
}

export function distanceToCubes(cells, [x, y, z]) {
  const gap = (value, cell) => Math.max(cell * VOXEL - value, value - (cell + 1) * VOXEL, 0);
  let least = Infinity;
  for (const cell of cells)
    least = Math.min(least, gap(x, cell[0]) ** 2 + gap(y, cell[1]) ** 2 + gap(z, cell[2]) ** 2);
  return Math.sqrt(least);
}

export function distanceToPoints(points, [x, y, z]) {
  return Math.min(...points.map((point) => Math.hypot(point[0] - x, point[1] - y, point[2] - z)));
}
