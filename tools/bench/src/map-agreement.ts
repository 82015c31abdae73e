import type { Cell } from "@goshawk/voxel-map";

export const STATE_CODES = { unknown: 0, free: 1, occupied: 2 } as const;

/** Shares from 0 to 1. */
export interface MapAgreement {
  /**
   * Of the occupied cells of both maps, those on or beside one of the other's, and the same for free cells.
   * A surface on a cell's face may round either way, and the mappers differ on cells that rays only clip.
   */
  readonly nearOccupied: number;
  readonly nearFree: number;
  /** Of the cells that either map has free, those that both have. It shows holes, which `nearFree` forgives. */
  readonly sameFree: number;
}

type States = ArrayLike<number>;

/** Each map is the `STATE_CODES` of a box of cells, x fastest. */
export function compareMaps(a: States, b: States, [sizeX, sizeY]: Cell): MapAgreement {
  const { free, occupied } = STATE_CODES;
  const around = [0, ...[1, sizeX, sizeX * sizeY].flatMap((step) => [-step, step])];
  const share = (state: number): number => {
    const [inA, inB] = [matches(a, b, state, around), matches(b, a, state, around)];
    return (inA.matched + inB.matched) / (inA.count + inB.count);
  };
  const [inA, inB] = [matches(a, b, free, [0]), matches(b, a, free, [0])];
  return {
    nearOccupied: share(occupied),
    nearFree: share(free),
    sameFree: inA.matched / (inA.count + inB.count - inA.matched),
  };
}

function matches(
  map: States,
  other: States,
  state: number,
  offsets: readonly number[],
): { count: number; matched: number } {
  const tally = { count: 0, matched: 0 };
  for (let cell = 0; cell < map.length; cell++) {
    if (map[cell] !== state) continue;
    tally.count++;
    if (offsets.some((offset) => other[cell + offset] === state)) tally.matched++;
  }
  return tally;
}
