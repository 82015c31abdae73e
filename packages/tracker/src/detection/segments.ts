import { BLANK, FAR, type Samples } from "./samples.ts";

/** A stretch of `Segments.cells`. */
export interface Segment {
  readonly from: number;
  readonly to: number;
}

/** Cells without a return that a surface is followed across: holes, and the gaps between beams. */
const WIDEST_HOLE = 2;

/** Joins neighbouring samples of like depth into surfaces. */
export class Segments {
  cells: Int32Array = new Int32Array(0);
  private end: number = 0;

  /** Takes the cells that are 1 in `open`, and leaves them 0. */
  find(samples: Samples, open: Uint8Array): Segment[] {
    if (this.cells.length !== open.length) this.cells = new Int32Array(open.length);
    const { cells } = this;
    const segments: Segment[] = [];
    this.end = 0;
    for (let seed = open.indexOf(1); seed >= 0; seed = open.indexOf(1, seed)) {
      const from = this.end;
      open[seed] = 0;
      cells[this.end++] = seed;
      for (let next = from; next < this.end; next++) this.spread(samples, open, cells[next]);
      segments.push({ from, to: this.end });
    }
    return segments;
  }

  private spread(samples: Samples, open: Uint8Array, cell: number): void {
    const { columns, rows, kind, depth, view } = samples;
    const row = (cell / columns) | 0;
    const column = cell - row * columns;
    const step = samples.stepAt(depth[cell]);
    for (let side = 0; side < 4; side++) {
      const sign = (side & 1) * 2 - 1;
      for (let away = 1; away <= WIDEST_HOLE + 1; away++) {
        let u = side < 2 ? column + sign * away : column;
        const v = side < 2 ? row : row + sign * away;
        if (u < 0 || u >= columns) {
          if (!view.image.isAllRound) break;
          u -= sign * columns;
        }
        if (v < 0 || v >= rows) break;
        const other = v * columns + u;
        if (open[other] === 1) {
          if (Math.abs(depth[other] - depth[cell]) >= step) break;
          open[other] = 0;
          this.cells[this.end++] = other;
        }
        const isBetweenRings =
          side >= 2 && view.image.isAllRound && kind[other] === FAR && view.depths[other] === Infinity;
        if (kind[other] !== BLANK && !isBetweenRings) break;
      }
    }
  }
}
