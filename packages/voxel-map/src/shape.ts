/**
 * Where in a voxel its surface lies, in quarters of its edge. Bit 4·y + x stands for the column at x, y of the plan,
 * and bit 16 + z for the height z. The shape is those columns at those heights; no row, and no column, has a hole.
 */
export type Shape = number;

export const WHOLE_VOXEL: Shape = 0xfffff;

/** For each group of four bits, the first that is set and the one after the last. */
export const FIRST_BIT: Uint8Array = Uint8Array.from(
  { length: 16 },
  (_, bits) => 31 - Math.clz32(bits & -bits),
);
export const END_BIT: Uint8Array = Uint8Array.from({ length: 16 }, (_, bits) => 32 - Math.clz32(bits));

/** Fills the holes in each group of four bits. */
export function withoutHoles(bits: number): Shape {
  const upward = bits | ((bits << 1) & 0xeeeee) | ((bits << 2) & 0xccccc);
  const downward = bits | ((bits >> 1) & 0x77777) | ((bits >> 2) & 0x33333);
  return upward & downward;
}

/** The quarters that a shape takes up on x. */
export function columnsOf(shape: Shape): number {
  return (shape | (shape >> 4) | (shape >> 8) | (shape >> 12)) & 15;
}

/** The quarters that a shape takes up on y. */
export function rowsOf(shape: Shape): number {
  return (shape & 0xf ? 1 : 0) | (shape & 0xf0 ? 2 : 0) | (shape & 0xf00 ? 4 : 0) | (shape & 0xf000 ? 8 : 0);
}
