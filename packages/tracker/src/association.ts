import { Extent, type BodyLimits } from "./detection/extent.ts";
import { SOLID, type Samples } from "./detection/samples.ts";
import { Segments, type Segment } from "./detection/segments.ts";
import type { ViewHistory } from "./detection/view-history.ts";
import { Gate } from "./gate.ts";
import type { Track } from "./track.ts";

/** Fewer samples say nothing of a body's place. */
export const LEAST_SAMPLES = 4;
/** Places in the list of kept frames against which a large surface is tested. */
const AGES = [3, 9];
/** Of a large surface, every so many samples are tested first. Nearly always that settles it. */
const SPOT_CHECK = 7;

/**
 * Shares a frame's samples among the tracks one by one, so that bodies that touch or cross keep their own.
 * Of a surface too large for one body, only what lies in space that was empty, or inside a mover, is given out.
 */
export class Association {
  /** For each cell, the index of its track, or -1. */
  owners: Int16Array = new Int16Array(0);
  private open: Uint8Array = new Uint8Array(0);
  private readonly segments: Segments = new Segments();
  /** For each track, its cells. */
  private readonly claims: Int32Array[] = [];

  constructor(private readonly limits: BodyLimits) {}

  /** The cells of each track, in buffers that the next call uses again. */
  share(samples: Samples, history: ViewHistory, tracks: readonly Track[]): Int32Array[] {
    const { kind } = samples;
    if (this.open.length !== kind.length) {
      this.open = new Uint8Array(kind.length);
      this.owners = new Int16Array(kind.length);
      this.claims.length = 0;
    }
    this.owners.fill(-1);
    for (let cell = 0; cell < kind.length; cell++) this.open[cell] = kind[cell] === SOLID ? 1 : 0;
    const gates = tracks.map(
      (track, index) => new Gate(track, index, samples, (this.claims[index] ??= new Int32Array(kind.length))),
    );
    for (const segment of this.segments.find(samples, this.open))
      this.shareOut(segment, samples, history, gates);
    return gates.map((gate) =>
      gate.settle((cell) => {
        this.owners[cell] = -1;
        this.open[cell] = 1;
      }),
    );
  }

  /** After `share`: the compact groups of samples that no track took. */
  unclaimed(samples: Samples): { cells: Int32Array; extent: Extent }[] {
    return this.segments.find(samples, this.open).flatMap(({ from, to }) => {
      if (to - from < LEAST_SAMPLES) return [];
      const extent = new Extent(samples, this.segments.cells, from, to);
      return extent.fits(this.limits, samples)
        ? { cells: this.segments.cells.subarray(from, to), extent }
        : [];
    });
  }

  private shareOut(
    { from, to }: Segment,
    samples: Samples,
    history: ViewHistory,
    all: readonly Gate[],
  ): void {
    const { cells } = this.segments;
    const extent = new Extent(samples, cells, from, to);
    const isCompact = extent.fits(this.limits, samples);
    const gates = all.filter((gate) => gate.mayHold(extent));
    let mayMove = isCompact || gates.some(({ isMoving }) => isMoving);
    for (let n = from; n < to && !mayMove; n += SPOT_CHECK)
      mayMove = history.hasAppeared(samples, cells[n], AGES);
    if (!mayMove) return;
    for (let n = from; n < to; n++) {
      const cell = cells[n];
      const isFree = isCompact || history.hasAppeared(samples, cell, AGES);
      let best: Gate | undefined;
      let least = Infinity;
      for (let g = 0; g < gates.length; g++) {
        const cost = gates[g].cost(cell, isFree);
        if (cost >= least) continue;
        best = gates[g];
        least = cost;
      }
      if (best === undefined) {
        if (isFree) this.open[cell] = 1;
      } else {
        best.claim(cell, from);
        this.owners[cell] = best.index;
      }
    }
  }
}
