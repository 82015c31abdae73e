import { seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { BitGrid, type Cell } from "../src/index.ts";

/** A grid as plain bytes, which the oracles read without the package's help. */
export class Scene {
  readonly blocked: Uint8Array;
  start: Cell = [0, 0, 0];
  goal: Cell = [0, 0, 0];

  constructor(readonly size: Cell) {
    this.blocked = new Uint8Array(size[0] * size[1] * size[2]);
  }

  index(x, y, z) {
    return x + this.size[0] * (y + this.size[1] * z);
  }

  cell(index): Cell {
    const [nx, ny] = this.size;
    return [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
  }

  isFree(x, y, z) {
    const [nx, ny, nz] = this.size;
    return x >= 0 && y >= 0 && z >= 0 && x < nx && y < ny && z < nz && !this.blocked[this.index(x, y, z)];
  }

  /** Sets the box between two corners, both included, as far as it lies in the grid. */
  fill(low, high, value = 1) {
    for (let z = Math.max(low[2], 0); z <= Math.min(high[2], this.size[2] - 1); z++)
      for (let y = Math.max(low[1], 0); y <= Math.min(high[1], this.size[1] - 1); y++)
        for (let x = Math.max(low[0], 0); x <= Math.min(high[0], this.size[0] - 1); x++)
          this.blocked[this.index(x, y, z)] = value;
    return this;
  }

  grid() {
    const grid = new BitGrid(this.size);
    this.blocked.forEach((blocked, index) => blocked && grid.setBlocked(...this.cell(index)));
    return grid;
  }
}

const side = (min, max) => fc.integer({ min, max });

/** Small cubes, slabs, and bars along each axis that are longer than a word and than the longest jump. */
export const sizes = fc.oneof(
  fc.tuple(side(1, 12), side(1, 12), side(1, 12)),
  fc.tuple(side(20, 40), side(20, 40), side(1, 4)),
  fc.tuple(fc.constantFrom(31, 32, 33, 63, 64, 65, 96), side(2, 8), side(1, 5)),
  fc.tuple(side(65, 230), side(2, 5), side(1, 4)),
  fc.tuple(side(2, 5), side(33, 140), side(1, 4)),
  fc.tuple(side(1, 5), side(2, 5), side(33, 100)),
);

/** Scattered cells, boxes, pillars from the floor or the ceiling, and often a box midway between the two ends. */
export const clutter = fc
  .record({
    size: fc.noBias(sizes),
    dust: fc.constantFrom(0, 0, 0.003, 0.02, 0.1, 0.25, 0.45),
    boxes: fc.constantFrom(0, 0, 3, 10),
    pillars: fc.constantFrom(0, 0, 4, 12),
    seed: fc.noBias(fc.integer()),
  })
  .map(({ size, dust, boxes, pillars, seed }) => {
    const random = seededRandom(seed);
    const below = (limit) => Math.floor(random() * limit);
    const anywhere = (): Cell => [below(size[0]), below(size[1]), below(size[2])];
    const scene = new Scene(size);
    scene.blocked.forEach((_, index) => (scene.blocked[index] = Number(random() < dust)));
    for (let count = 0; count < boxes + pillars; count++) {
      const low = [...anywhere()];
      const high = low.map((value, axis) => value + below(Math.min(size[axis] / 2, 12)));
      if (count >= boxes && random() < 0.8) low[2] = 0;
      if (count >= boxes && random() < 0.8) high[2] = size[2];
      scene.fill(low, high);
    }
    [scene.start, scene.goal] = [anywhere(), anywhere()];
    const midway = scene.start.map((value, axis) => (value + scene.goal[axis]) >> 1);
    const corner = (sign) => midway.map((value, axis) => value + sign * below(Math.min(size[axis] / 2, 4)));
    if (random() < 0.6) scene.fill(corner(-1), corner(1));
    return scene.fill(scene.start, scene.start, 0).fill(scene.goal, scene.goal, 0);
  });

/**
 * Long searches: a dusty hall cut in two by a wall with up to two holes.
 * The wall steps sideways at mid-height, so that seen from above it is not there.
 */
export const halls = fc
  .record({
    size: fc.noBias(fc.tuple(side(30, 70), side(20, 30), side(6, 10))),
    holes: side(0, 2),
    seed: fc.noBias(fc.integer()),
  })
  .map(({ size, holes, seed }) => {
    const random = seededRandom(seed);
    const below = (limit) => Math.floor(random() * limit);
    const [nx, ny, nz] = size;
    const [wall, ledge] = [nx - 8 - below(nx / 3), nz >> 1];
    const scene = new Scene(size);
    scene.blocked.forEach((_, index) => (scene.blocked[index] = Number(random() < 0.04)));
    scene.fill([wall, 0, 0], [wall, ny, ledge - 1]).fill([wall + 1, 0, ledge], [wall + 1, ny, nz]);
    for (let hole = 0; hole < holes; hole++) {
      const [y, z] = [below(ny), below(nz)];
      scene.fill([wall - 1, y, z], [wall + 2, y, z], 0);
    }
    const ends: Cell[] = [
      [below(wall), below(ny), below(nz)],
      [nx - 1 - below(5), below(ny), below(nz)],
    ];
    [scene.start, scene.goal] = random() < 0.7 ? ends : ends.reverse();
    return scene.fill(scene.start, scene.start, 0).fill(scene.goal, scene.goal, 0);
  });

export const scenes = fc.noBias(fc.oneof({ arbitrary: clutter, weight: 9 }, { arbitrary: halls, weight: 1 }));
