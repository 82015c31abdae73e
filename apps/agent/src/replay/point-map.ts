import { add, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { World, type Bounds } from "@goshawk/world";

const MOST_CELLS = 2e6;
const MOST_EXTENT = 1e5;
/** A wider spacing is that of a few stray points, not of a voxel map. */
const WIDEST_CELL = 1;
const SAME_COORDINATE = 1e-3;
/** How far outside the map a crossing starts and ends, m. */
const RUN_UP = 4;

/** Clouds in world coordinates, as solid cubes. */
export class PointMap {
  /** The spacing of the points if they lie on a grid, so that walls have no holes; at least one voxel. */
  readonly cellSize: number;
  private readonly anchor: Vec3;
  private readonly cells = new Set<string>();

  constructor(sample: Float32Array, voxel: number) {
    const spacing = spacingOf(sample);
    this.cellSize = spacing <= WIDEST_CELL ? Math.max(spacing, voxel) : voxel;
    this.anchor = [sample[0], sample[1], sample[2]];
  }

  add(points: Float32Array): void {
    for (let index = 0; index < points.length; index += 3) {
      const offset = this.anchor.map((origin, axis) => points[index + axis] - origin);
      if (offset.some((metres) => Math.abs(metres) > MOST_EXTENT)) {
        throw new InputError(`the map is more than ${MOST_EXTENT} m across`);
      }
      this.cells.add(offset.map((metres) => Math.round(metres / this.cellSize)).join());
      if (this.cells.size > MOST_CELLS) {
        throw new InputError(`the map has more than ${MOST_CELLS} cells; choose a larger --voxel`);
      }
    }
  }

  centres(): Float32Array {
    const centre = (index: number, axis: number): number => this.anchor[axis] + index * this.cellSize;
    return Float32Array.from(this.indices().flatMap((cell) => cell.map(centre)));
  }

  toWorld(): World {
    const boxes = Int32Array.from(
      this.indices().flatMap((cell) => [...cell, ...cell.map((index) => index + 1)]),
    );
    const origin = subtract(this.anchor, scale([1, 1, 1], this.cellSize / 2));
    return new World([
      { name: "map", shapes: [{ kind: "voxels", origin, resolution: this.cellSize, boxes }] },
    ]);
  }

  private indices(): number[][] {
    return Array.from(this.cells, (cell) => cell.split(",").map(Number));
  }
}

/** Through the middle of the bounds, along x. */
export function crossingOf({ min, max }: Bounds): { start: Vec3; goal: Vec3 } {
  const [, y, z] = scale(add(min, max), 0.5);
  return { start: [min[0] - RUN_UP, y, z], goal: [max[0] + RUN_UP, y, z] };
}

/** The least step between two different values of one coordinate. */
function spacingOf(points: Float32Array): number {
  let least = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const values = points.filter((_, index) => index % 3 === axis).sort();
    for (let index = 1; index < values.length; index++) {
      const step = values[index] - values[index - 1];
      if (step > SAME_COORDINATE) least = Math.min(least, step);
    }
  }
  return Number(least.toFixed(4));
}
