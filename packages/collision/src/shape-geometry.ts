import { WHOLE_VOXEL, type Shape } from "@goshawk/voxel-map";

/** Where the set bits of a group of four begin and end, in voxels from the voxel's centre. */
const LOW = Float64Array.from({ length: 16 }, (_, bits) => (31 - Math.clz32(bits & -bits)) / 4 - 0.5);
const HIGH = Float64Array.from({ length: 16 }, (_, bits) => (32 - Math.clz32(bits)) / 4 - 0.5);

/**
 * Writes the offset from the shape's nearest point to x, y, z (0–2), and its squared length (3).
 * Lengths are in voxels, from the voxel's centre.
 */
export function offsetFromShape(shape: Shape, x: number, y: number, z: number, offset: Float64Array): void {
  offset[2] = beyond(z, LOW[shape >> 16], HIGH[shape >> 16]);
  if (shape === WHOLE_VOXEL) {
    offset[0] = beyond(x, -0.5, 0.5);
    offset[1] = beyond(y, -0.5, 0.5);
    offset[3] = offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2;
    return;
  }
  let least = Infinity;
  for (let row = 0; row < 4; row++) {
    const columns = (shape >> (4 * row)) & 15;
    if (columns === 0) continue;
    const dx = beyond(x, LOW[columns], HIGH[columns]);
    const dy = beyond(y, row / 4 - 0.5, row / 4 - 0.25);
    if (dx * dx + dy * dy >= least) continue;
    least = dx * dx + dy * dy;
    offset[0] = dx;
    offset[1] = dy;
  }
  offset[3] = least + offset[2] ** 2;
}

/** How far the shape reaches from the voxel's centre along a direction, in voxels. */
export function extentAlong(shape: Shape, x: number, y: number, z: number): number {
  let most = -Infinity;
  for (let row = 0; row < 4; row++) {
    const columns = (shape >> (4 * row)) & 15;
    if (columns === 0) continue;
    const extent = x * (x > 0 ? HIGH[columns] : LOW[columns]) + y * (row / 4 - (y > 0 ? 0.25 : 0.5));
    if (extent > most) most = extent;
  }
  return most + z * (z > 0 ? HIGH[shape >> 16] : LOW[shape >> 16]);
}

/** The smallest shape that holds a point, given in voxels. */
export function shapeAround(x: number, y: number, z: number): Shape {
  const column = Math.floor(4 * (x - Math.floor(x))) & 3;
  const row = Math.floor(4 * (y - Math.floor(y))) & 3;
  return (1 << (4 * row + column)) | (0x10000 << (Math.floor(4 * (z - Math.floor(z))) & 3));
}

function beyond(value: number, low: number, high: number): number {
  return value < low ? value - low : value > high ? value - high : 0;
}
