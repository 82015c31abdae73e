// The move (x, y, z) has the number 13 + x + 3y + 9z, and a set of moves is a mask of 27 bits.
// specs/jps.md derives the pruning rule.

/** The move (0, 0, 0), by which the search arrives at its start. */
export const STAY = 13;

export const MOVE_X = Int8Array.from({ length: 27 }, (_, move) => (move % 3) - 1);
export const MOVE_Y = Int8Array.from({ length: 27 }, (_, move) => (Math.floor(move / 3) % 3) - 1);
export const MOVE_Z = Int8Array.from({ length: 27 }, (_, move) => Math.floor(move / 9) - 1);

function movesWhere(holds: (move: number) => boolean): number {
  return MOVE_X.reduce((moves, _, move) => (holds(move) ? moves | (1 << move) : moves), 0);
}

export const STRAIGHT = movesWhere((move) => Math.hypot(MOVE_X[move], MOVE_Y[move], MOVE_Z[move]) === 1);
export const UPWARD = movesWhere((move) => MOVE_Z[move] > 0);
export const DOWNWARD = movesWhere((move) => MOVE_Z[move] < 0);
const ALL = movesWhere((move) => move !== STAY);
const KEEPING_X = movesWhere((move) => MOVE_X[move] === 0);
const KEEPING_Y = movesWhere((move) => MOVE_Y[move] === 0);
const KEEPING_Z = movesWhere((move) => MOVE_Z[move] === 0);

/** For each move d, the moves b − d where b uses only axes that d does not. */
const BACKWARD = Int32Array.from({ length: 27 }, (_, arrival) =>
  movesWhere((move) =>
    [MOVE_X, MOVE_Y, MOVE_Z].every((axis) => axis[arrival] === 0 || axis[move] === -axis[arrival]),
  ),
);

/** The moves whose block holds one of the blocked cells of a 3 × 3 × 3 cube. */
export function illegalMoves(cube: number): number {
  let moves = cube;
  moves |= ((moves & KEEPING_X) << 1) | ((moves & KEEPING_X) >> 1);
  moves |= ((moves & KEEPING_Y) << 3) | ((moves & KEEPING_Y) >> 3);
  return moves | ((moves & KEEPING_Z) << 9) | ((moves & KEEPING_Z) >> 9);
}

/**
 * The moves worth making after arriving by d: each legal a + b, where a is a part of d and b is either
 * nothing (a natural move) or a side step that could not have been made together with d (a forced move).
 */
export function successors(arrival: number, cube: number): number {
  const illegal = illegalMoves(cube);
  if (arrival === STAY) return ALL & ~illegal;
  const reverse = 1 << (2 * STAY - arrival);
  let moves = translate((illegal & BACKWARD[arrival]) | reverse, arrival - STAY);
  moves |= translate(moves, MOVE_X[arrival]);
  moves |= translate(moves, 3 * MOVE_Y[arrival]);
  moves |= translate(moves, 9 * MOVE_Z[arrival]);
  return moves & ALL & ~illegal;
}

/** Adds one vector to every move of a set. A rotation shifts either way without a branch. */
function translate(moves: number, offset: number): number {
  return (moves << offset) | (moves >>> -offset);
}

export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
