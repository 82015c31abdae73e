// A straight jump runs to the first cell with a forced move: one where a side step has just become legal.
// Each function returns the steps to that cell, `limit` if that is nearer, or 0 if a blocked cell comes first.
import { illegalMoves, lowestBit } from "./moves.ts";
import type { PackedCells } from "./packed-cells.ts";

/** The steps that one read covers: 25 valid bits, less the cell that the jump stands on. */
const WINDOW = 24;
const WINDOW_MASK = (1 << WINDOW) - 1;

/** Scans a window of cells at a time. */
export function jumpAlongX(cells: PackedCells, from: number, sign: number, limit: number): number {
  for (let steps = 0; steps < limit; steps += WINDOW) {
    const first = sign > 0 ? from + steps : from - steps - WINDOW;
    const walls = (cells.run(first) >> (sign > 0 ? 1 : 0)) & WINDOW_MASK;
    const stops = (walls | openings(cells, first, sign)) & WINDOW_MASK;
    if (stops === 0) continue;
    const bit = sign > 0 ? lowestBit(stops) : 31 - Math.clz32(stops);
    const distance = steps + (sign > 0 ? bit + 1 : WINDOW - bit);
    if (distance > limit) break;
    return (walls >> bit) & 1 ? 0 : distance;
  }
  return limit;
}

/** Bit i is set if a side step becomes legal on crossing between the cells `first + i` and `first + i + 1`. */
function openings(cells: PackedCells, first: number, sign: number): number {
  const { strideY, strideZ } = cells;
  const south = cells.run(first - strideY);
  const north = cells.run(first + strideY);
  const below = cells.run(first - strideZ);
  const above = cells.run(first + strideZ);
  return (
    ends(south, sign) |
    ends(north, sign) |
    ends(below, sign) |
    ends(above, sign) |
    ends(south | below | cells.run(first - strideY - strideZ), sign) |
    ends(north | below | cells.run(first + strideY - strideZ), sign) |
    ends(south | above | cells.run(first - strideY + strideZ), sign) |
    ends(north | above | cells.run(first + strideY + strideZ), sign)
  );
}

function ends(blocked: number, sign: number): number {
  return sign > 0 ? blocked & ~(blocked >> 1) : ~blocked & (blocked >> 1);
}

const SQUARE_CENTRE = 1 << 4;
const ILLEGAL_SIDE_STEPS = Uint16Array.from(
  { length: 512 },
  (_, square) => (illegalMoves(square << 9) >> 9) & 511,
);

/** Scans along y or z, one 3 × 3 cross-section at a time. `across` is the stride of the other of the two. */
export function jumpAcrossRows(
  cells: PackedCells,
  from: number,
  step: number,
  across: number,
  limit: number,
): number {
  let behind = cells.square(from, across);
  for (let steps = 1; steps <= limit; steps++) {
    const here = cells.square(from + steps * step, across);
    if (here === behind) continue;
    if (here & SQUARE_CENTRE) return 0;
    if (ILLEGAL_SIDE_STEPS[behind] & ~ILLEGAL_SIDE_STEPS[here]) return steps;
    behind = here;
  }
  return limit;
}
