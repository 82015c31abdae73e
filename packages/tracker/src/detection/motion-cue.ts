import type { Samples } from "./samples.ts";
import type { ViewHistory } from "./view-history.ts";

/** Samples of one body that are put to the test. */
const MOST_TESTED = 64;
/** Places in the list of kept frames: a young one has seen a newcomer, and an old one a slow body elsewhere. */
const AGES = [0, 1, 3, 8];
const OLDEST = 1.5;
/** One or two are noise. */
const LEAST_CUES = 3;
const LEAST_SHARE = 0.05;

/** Whether a body's returns lie where there was nothing, or its earlier returns where there is nothing now. */
export class MotionCue {
  /** Newest first: x, y, z in the world and the deviation of some returns. */
  private readonly earlier: { readonly time: number; readonly slip: number; readonly points: number[] }[] =
    [];

  shows(samples: Samples, cells: Int32Array, count: number, history: ViewHistory): boolean {
    const { earlier } = this;
    const { x, y, z, depth, view } = samples;
    const { eye, time } = view;
    const points: number[] | undefined = history.isKept ? [] : undefined;
    const tested = Math.min(count, MOST_TESTED);
    let appeared = 0;
    for (let n = 0; n < tested; n++) {
      const cell = cells[Math.floor((n * count) / tested)];
      if (history.hasAppeared(samples, cell, AGES)) appeared++;
      points?.push(eye[0] + x[cell], eye[1] + y[cell], eye[2] + z[cell], view.deviationAt(depth[cell]));
    }
    while (earlier.length > AGES[AGES.length - 1] + 1 || time - (earlier.at(-1)?.time ?? time) > OLDEST)
      earlier.pop();
    const needed = Math.max(LEAST_CUES, LEAST_SHARE * tested) - appeared;
    const hasMoved =
      needed <= 0 || [2, earlier.length - 1].some((age) => this.vanished(age, samples) >= needed);
    if (points) earlier.unshift({ time, slip: view.slip, points });
    return hasMoved;
  }

  private vanished(age: number, { view }: Samples): number {
    const { points = [], slip = 0 } = this.earlier[age] ?? {};
    let count = 0;
    for (let n = 0; n < points.length; n += 4)
      if (view.seesThrough(points[n], points[n + 1], points[n + 2], points[n + 3], slip)) count++;
    return count;
  }
}
