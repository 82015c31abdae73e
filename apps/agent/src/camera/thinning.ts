import { radians } from "@goshawk/geometry";

interface Points {
  readonly points: Float32Array;
  readonly offsets?: Float32Array;
}

/** The setpoint thread goes through every point, and more than this would hold up a setpoint. */
const MOST_POINTS = 40_000;
/** Finer than one sweep of a Mid-360. */
const CELL = radians(0.75);
const [COLUMNS, ROWS] = [481, 241];

/** Of a dense cloud it keeps the nearest return in each small cell of directions, which keeps thin obstacles. */
export class Thinner {
  /** For each cell, its nearest point and that one's squared range. */
  private readonly nearest = new Int32Array(COLUMNS * ROWS);
  private readonly squares = new Float32Array(COLUMNS * ROWS);

  thin({ points, offsets }: Points): Points {
    if (points.length <= 3 * MOST_POINTS) return { points, offsets };
    const { nearest, squares } = this;
    nearest.fill(-1);
    let count = 0;
    for (let n = 0; 3 * n < points.length; n++) {
      const x = points[3 * n];
      const y = points[3 * n + 1];
      const z = points[3 * n + 2];
      const row = Math.floor((Math.atan2(z, Math.sqrt(x * x + y * y)) + Math.PI / 2) / CELL);
      const cell = row * COLUMNS + Math.floor((Math.atan2(y, x) + Math.PI) / CELL);
      const square = x * x + y * y + z * z;
      if (nearest[cell] < 0) count++;
      else if (squares[cell] <= square) continue;
      nearest[cell] = n;
      squares[cell] = square;
    }
    const kept = { points: new Float32Array(3 * count), offsets: offsets && new Float32Array(count) };
    let at = 0;
    for (const n of nearest) {
      if (n < 0) continue;
      for (let axis = 0; axis < 3; axis++) kept.points[3 * at + axis] = points[3 * n + axis];
      if (offsets && kept.offsets) kept.offsets[at] = offsets[n];
      at++;
    }
    return kept;
  }
}
