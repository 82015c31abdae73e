import type { HeightGrid } from "../formats/height-image.ts";

/** Each is two triangles, so a terrain leaves nearly half of a world's limit to what stands on it. */
const MAX_CELLS = 720 ** 2;

export interface Terrain {
  /** A closed mesh over the unit square about the origin, with its base at z = 0 and the image's top at +y. */
  readonly triangles: Float64Array;
  /** Pixels from one vertex to the next. */
  readonly stride: number;
  /** The most that a vertex was raised so that no skipped pixel stands above the mesh. */
  readonly raised: number;
}

export function terrainOf(grid: HeightGrid): Terrain {
  const stride = Math.ceil(Math.sqrt(((grid.columns - 1) * (grid.rows - 1)) / MAX_CELLS));
  const [xs, ys] = [grid.columns, grid.rows].map((pixels) => everyNth(pixels, stride));
  const lifts = liftsOf(grid, xs, ys);
  const coordinates: number[] = [];
  const vertex = (i: number, j: number): number[] => [
    xs[i] / (grid.columns - 1) - 0.5,
    0.5 - ys[j] / (grid.rows - 1),
    grid.heights[ys[j] * grid.columns + xs[i]] + lifts[j * xs.length + i],
  ];
  const addQuad = (a: number[], b: number[], c: number[], d: number[]): void =>
    void coordinates.push(...a, ...b, ...c, ...a, ...c, ...d);
  const [right, bottom] = [xs.length - 1, ys.length - 1];
  for (let j = 0; j < bottom; j++)
    for (let i = 0; i < right; i++)
      addQuad(vertex(i, j), vertex(i, j + 1), vertex(i + 1, j + 1), vertex(i + 1, j));

  const base = ([x, y]: number[]): number[] => [x, y, 0];
  const addWall = (from: number[], to: number[]): void => {
    if (from[2] > 0 || to[2] > 0) addQuad(from, base(from), base(to), to);
  };
  for (let i = 0; i < right; i++) {
    addWall(vertex(i + 1, 0), vertex(i, 0));
    addWall(vertex(i, bottom), vertex(i + 1, bottom));
  }
  for (let j = 0; j < bottom; j++) {
    addWall(vertex(0, j), vertex(0, j + 1));
    addWall(vertex(right, j + 1), vertex(right, j));
  }
  addQuad([-0.5, 0.5, 0], [0.5, 0.5, 0], [0.5, -0.5, 0], [-0.5, -0.5, 0]);
  const raised = lifts.reduce((most, lift) => Math.max(most, lift), 0);
  return { triangles: Float64Array.from(coordinates), stride, raised };
}

/** The last pixel is always among them. */
function everyNth(pixels: number, stride: number): number[] {
  return Array.from({ length: Math.ceil((pixels - 1) / stride) + 1 }, (_, i) =>
    Math.min(i * stride, pixels - 1),
  );
}

/** For each vertex, the most by which a pixel of a cell beside it stands above that cell's two triangles. */
function liftsOf(
  { columns, heights }: HeightGrid,
  xs: readonly number[],
  ys: readonly number[],
): Float64Array {
  const lifts = new Float64Array(xs.length * ys.length);
  for (let j = 0; j + 1 < ys.length; j++) {
    for (let i = 0; i + 1 < xs.length; i++) {
      const [left, right, top, bottom] = [xs[i], xs[i + 1], ys[j], ys[j + 1]];
      const [first, last] = [heights[top * columns + left], heights[bottom * columns + right]];
      let excess = 0;
      for (let y = top; y <= bottom; y++) {
        for (let x = left; x <= right; x++) {
          const u = (x - left) / (right - left);
          const v = (y - top) / (bottom - top);
          const corner = heights[u > v ? top * columns + right : bottom * columns + left];
          const surface = (1 - Math.max(u, v)) * first + Math.abs(u - v) * corner + Math.min(u, v) * last;
          excess = Math.max(excess, heights[y * columns + x] - surface);
        }
      }
      const at = j * xs.length + i;
      for (const corner of [at, at + 1, at + xs.length, at + xs.length + 1])
        lifts[corner] = Math.max(lifts[corner], excess);
    }
  }
  return lifts;
}
