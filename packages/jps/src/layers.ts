import type { PackedCells } from "./packed-cells.ts";

/**
 * The farthest layer that a shortest path needs, looking from layer `from` up (+1) or down (−1).
 * A layer is not needed if it blocks every cell that the next one inward blocks, as among walls and
 * trunks: a path pressed into the inner layer stays legal and gets no longer.
 */
export function lastUsefulLayer(cells: PackedCells, from: number, sign: number): number {
  let layer = sign > 0 ? cells.sizeZ - 1 : 0;
  while (layer !== from && covers(cells, layer, layer - sign)) layer -= sign;
  return layer;
}

function covers(cells: PackedCells, outer: number, inner: number): boolean {
  const { view } = cells;
  const end = cells.indexOf(0, cells.sizeY, inner) >> 3;
  const offset = ((outer - inner) * cells.strideZ) >> 3;
  for (let byte = cells.indexOf(0, 0, inner) >> 3; byte < end; byte += 4) {
    if (view.getInt32(byte, true) & ~view.getInt32(byte + offset, true)) return false;
  }
  return true;
}
