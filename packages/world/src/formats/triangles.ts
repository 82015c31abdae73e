import { MAX_PARTS, overLimit } from "../limits.ts";
import type { Fail } from "./text.ts";

/** The first three rows of a 4 × 4 matrix, row by row. */
export type Affine = readonly number[];

export const IDENTITY: Affine = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

/** `inner`, then `outer`. */
export function composeAffine(outer: Affine, inner: Affine): Affine {
  return IDENTITY.map((_, at) => {
    const column = at % 4;
    const [x, y, z, shift] = outer.slice(at - column);
    return x * inner[column] + y * inner[4 + column] + z * inner[8 + column] + (column === 3 ? shift : 0);
  });
}

export function scaling([x, y, z]: readonly number[]): Affine {
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0];
}

export function translation([x, y, z]: readonly number[]): Affine {
  return [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z];
}

export function transformPoints(points: ArrayLike<number>, by: Affine): Float64Array {
  const moved = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0, row = 0; axis < 3; axis++, row += 4) {
      const turned = by[row] * points[at] + by[row + 1] * points[at + 1] + by[row + 2] * points[at + 2];
      moved[at + axis] = turned + by[row + 3];
    }
  }
  return moved;
}

/** Gathers faces as triangles, nine numbers each. */
export class TriangleList {
  readonly coordinates: number[] = [];

  /** Adds a polygon as a fan around its first corner, as Gazebo does. `corners` index triples of `points`. */
  addFan(points: ArrayLike<number>, corners: readonly number[], fail: Fail): void {
    for (const corner of corners) {
      if (Number.isInteger(corner) && corner >= 0 && 3 * corner + 2 < points.length) continue;
      fail(`refers to a vertex that is not among the ${Math.floor(points.length / 3)} given`);
    }
    this.reserve(corners.length - 2, fail);
    for (let i = 2; i < corners.length; i++) {
      for (const at of [3 * corners[0], 3 * corners[i - 1], 3 * corners[i]]) {
        this.coordinates.push(points[at], points[at + 1], points[at + 2]);
      }
    }
  }

  addTriangles(triangles: Iterable<number> & ArrayLike<number>, fail: Fail): void {
    this.reserve(triangles.length / 9, fail);
    for (const coordinate of triangles) this.coordinates.push(coordinate);
  }

  private reserve(triangles: number, fail: Fail): void {
    if (this.coordinates.length / 9 + triangles > MAX_PARTS) fail(overLimit(MAX_PARTS, "triangles"));
  }
}
