import type { Intrinsics } from "@goshawk/geometry";

/** Which pixels of the left imager the right one sees too. The others are 0, as is the sky. */
export class StereoMatcher {
  constructor(
    private readonly intrinsics: Intrinsics,
    private readonly baseline: number,
    private readonly minRange: number,
  ) {}

  match(truth: Float32Array, depth: Float32Array): void {
    const { width, height, fx } = this.intrinsics;
    const { minRange } = this;
    const disparityAtOneMetre = fx * this.baseline;
    for (let row = 0; row < width * height; row += width) {
      // The leftmost column of the right image that the pixels so far have covered. What falls right of it is hidden.
      let covered = Infinity;
      for (let u = width - 1; u >= 0; u--) {
        const z = truth[row + u];
        depth[row + u] = 0;
        if (z === Infinity) continue;
        const column = u - disparityAtOneMetre / z;
        if (column >= covered) continue;
        covered = column;
        if (column >= -0.5 && z >= minRange) depth[row + u] = z;
      }
    }
  }
}
