/** Voxel (i, j, k) spans [i, i + 1] × voxel on x, and so on. */
export type Cell = readonly [i: number, j: number, k: number];

/** The cells from `min` up to but not including `max`. */
export interface Box {
  readonly min: Cell;
  readonly max: Cell;
}

/** As `perAxis`, whose arrays V8 stores as doubles once any has held one. The loops over cells are compiled for integers. */
export function cellOf(index: (axis: number) => number): Cell {
  return [wholeIndex(index(0)), wholeIndex(index(1)), wholeIndex(index(2))];
}

function wholeIndex(index: number): number {
  return Math.max(Math.min(index, 2 ** 31 - 1), -(2 ** 31)) | 0;
}

export function boxAt(min: Cell, size: Cell): Box {
  return { min, max: cellOf((axis) => min[axis] + size[axis]) };
}

export function grow({ min, max }: Box, cells: number): Box {
  return { min: cellOf((axis) => min[axis] - cells), max: cellOf((axis) => max[axis] + cells) };
}

export function intersect(a: Box, b: Box): Box {
  return {
    min: cellOf((axis) => Math.max(a.min[axis], b.min[axis])),
    max: cellOf((axis) => Math.min(a.max[axis], b.max[axis])),
  };
}

/** Up to three slabs, which may overlap, that cover the cells of `box` outside the equally large `other`. */
export function slabsOutside(box: Box, other: Box): Box[] {
  return [0, 1, 2]
    .filter((axis) => box.min[axis] !== other.min[axis])
    .map((moved) => {
      const below = box.min[moved] < other.min[moved];
      return intersect(box, {
        min: cellOf((axis) => (axis === moved && !below ? other.max[axis] : -Infinity)),
        max: cellOf((axis) => (axis === moved && below ? other.min[axis] : Infinity)),
      });
    });
}
