export type Coordinates = Float32Array | Float64Array;

/** Writes the least x, y and z of the points `ids[from]` to `ids[to - 1]`, then the greatest, into `box` from `at` on. */
export function bound(
  points: Coordinates,
  ids: Int32Array,
  from: number,
  to: number,
  box: Float64Array,
  at: number,
): void {
  let minX = Infinity;
  let minY = Infinity;
  let minZ = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  let maxZ = -Infinity;
  for (let i = from; i < to; i++) {
    const first = 3 * ids[i];
    const x = points[first];
    const y = points[first + 1];
    const z = points[first + 2];
    if (x - x + (y - y) + (z - z) !== 0) refuse(points, ids[i]);
    if (x < minX) minX = x;
    if (y < minY) minY = y;
    if (z < minZ) minZ = z;
    if (x > maxX) maxX = x;
    if (y > maxY) maxY = y;
    if (z > maxZ) maxZ = z;
  }
  box[at] = minX;
  box[at + 1] = minY;
  box[at + 2] = minZ;
  box[at + 3] = maxX;
  box[at + 4] = maxY;
  box[at + 5] = maxZ;
}

function refuse(points: Coordinates, id: number): never {
  const axis = points.subarray(3 * id).findIndex((value) => !Number.isFinite(value));
  throw new RangeError(`Point ${id} has ${"xyz"[axis]} = ${points[3 * id + axis]}.`);
}
