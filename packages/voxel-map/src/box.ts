import { perAxis } from "@goshawk/geometry";

/** Voxel (i, j, k) spans [i, i + 1] × voxel on x, and so on. */
export type Cell = readonly [i: number, j: number, k: number];

/** The cells from `min` up to but not including `max`. */
export interface Box {
  readonly min: Cell;
  readonly max: Cell;
}

export function boxAt(min: Cell, size: Cell): Box {
  return { min, max: perAxis((axis) => min[axis] + size[axis]) };
}

export function grow({ min, max }: Box, cells: number): Box {
  return { min: perAxis((axis) => min[axis] - cells), max: perAxis((axis) => max[axis] + cells) };
}

export function intersect(a: Box, b: Box): Box {
  return {
    min: perAxis((axis) => Math.max(a.min[axis], b.min[axis])),
    max: perAxis((axis) => Math.min(a.max[axis], b.max[axis])),
  };
}

/** Up to three slabs, which may overlap, that cover the cells of `box` outside the equally large `other`. */
export function slabsOutside(box: Box, other: Box): Box[] {
  return [0, 1, 2]
    .filter((axis) => box.min[axis] !== other.min[axis])
    .map((moved) => {
      const below = box.min[moved] < other.min[moved];
      return intersect(box, {
        min: perAxis((axis) => (axis === moved && !below ? other.max[axis] : -Infinity)),
        max: perAxis((axis) => (axis === moved && below ? other.min[axis] : Infinity)),
      });
    });
}
