import { add, cross, subtract, type Vec3 } from "@goshawk/geometry";
import earcut from "earcut";
import { MAX_CORNERS, MAX_PARTS, overLimit } from "../limits.ts";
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
    checkCorners(points, corners, fail);
    this.reserve(corners.length - 2, fail);
    for (let i = 2; i < corners.length; i++) {
      for (const at of [3 * corners[0], 3 * corners[i - 1], 3 * corners[i]]) {
        this.coordinates.push(points[at], points[at + 1], points[at + 2]);
      }
    }
  }

  /** Adds a polygon that may be concave, such as a wall around a doorway. */
  addPolygon(points: ArrayLike<number>, corners: readonly number[], fail: Fail): void {
    if (corners.length <= 3) return this.addFan(points, corners, fail);
    if (corners.length > MAX_CORNERS) fail(overLimit(MAX_CORNERS, "corners"));
    checkCorners(points, corners, fail);
    const outline = corners.map((at): Vec3 => [points[3 * at], points[3 * at + 1], points[3 * at + 2]]);
    const ears = earcut(flatten(outline)).map((ear) => corners[ear]);
    for (let at = 0; at < ears.length; at += 3) this.addFan(points, ears.slice(at, at + 3), fail);
    // An outline without area has no ears.
    if (ears.length === 0) this.addFan(points, corners, fail);
  }

  addTriangles(triangles: Iterable<number> & ArrayLike<number>, fail: Fail): void {
    this.reserve(triangles.length / 9, fail);
    for (const coordinate of triangles) this.coordinates.push(coordinate);
  }

  private reserve(triangles: number, fail: Fail): void {
    if (this.coordinates.length / 9 + triangles > MAX_PARTS) fail(overLimit(MAX_PARTS, "triangles"));
  }
}

function checkCorners(points: ArrayLike<number>, corners: readonly number[], fail: Fail): void {
  for (const corner of corners) {
    if (!(Number.isInteger(corner) && corner >= 0 && 3 * corner + 2 < points.length)) {
      fail(`refers to a vertex that is not among the ${Math.floor(points.length / 3)} given`);
    }
    if (!Number.isFinite(points[3 * corner] + points[3 * corner + 1] + points[3 * corner + 2])) {
      fail("has a vertex that is NaN or infinite");
    }
  }
}

/** The two coordinates of each corner in which the polygon looks largest. */
function flatten(outline: readonly Vec3[]): number[] {
  const spokes = outline.map((corner) => subtract(corner, outline[0]));
  const normal = spokes.reduce(
    (sum, spoke, i) => add(sum, cross(spoke, spokes[(i + 1) % spokes.length])),
    [0, 0, 0],
  );
  const areas = normal.map(Math.abs);
  const dropped = Math.max(areas.indexOf(Math.max(...areas)), 0);
  return spokes.flatMap((spoke) => [spoke[(dropped + 1) % 3], spoke[(dropped + 2) % 3]]);
}
