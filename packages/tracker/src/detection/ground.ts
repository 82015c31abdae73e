import { GROUND, SOLID, type Samples } from "./samples.ts";

const BIN = 0.1;
const BINS = 200;
/** The ground has this many samples, and this many times as many as a layer just above it. */
const LEAST_SAMPLES = 60;
const CONTRAST = 2.5;
/** Returns this near to its height are the ground's, m; more by noise, and by this angle. */
const THICKNESS = 0.1;
const TILT = 0.008;

/** Finds level ground, which would join all that stands on it into one surface. */
export class Ground {
  /** In the world; NaN until some has been seen. It is kept while none is. */
  height: number = NaN;
  private readonly counts: Int32Array = new Int32Array(BINS + 1);
  private readonly sums: Float64Array = new Float64Array(BINS + 1);

  mark(samples: Samples): void {
    const { kind, z, depth, view } = samples;
    this.locate(samples);
    const level = this.height - view.eye[2];
    for (let cell = 0; cell < kind.length; cell++) {
      if (kind[cell] !== SOLID) continue;
      const d = depth[cell];
      if (Math.abs(z[cell] - level) < THICKNESS + TILT * d - (2 * level * view.deviationAt(d)) / d)
        kind[cell] = GROUND;
    }
  }

  /** Upright things spread their samples over all heights; the ground is the lowest height at which they pile up. */
  private locate({ kind, z, view }: Samples): void {
    const counts = this.counts.fill(0);
    const sums = this.sums.fill(0);
    for (let cell = 0; cell < kind.length; cell++) {
      if (kind[cell] !== SOLID || z[cell] > 0 || z[cell] <= -BINS * BIN) continue;
      const bin = (-z[cell] / BIN) | 0;
      counts[bin]++;
      sums[bin] += z[cell];
    }
    const around = (values: Int32Array | Float64Array, bin: number): number =>
      bin < 1 ? 0 : values[bin - 1] + values[bin] + values[bin + 1];
    for (let bin = BINS - 1; bin > 2; bin--) {
      const count = around(counts, bin);
      if (
        count < LEAST_SAMPLES ||
        count < around(counts, bin - 1) ||
        count < CONTRAST * around(counts, bin - 4)
      )
        continue;
      this.height = view.eye[2] + around(sums, bin) / count;
      return;
    }
  }
}
