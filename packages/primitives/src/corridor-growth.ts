import { normalize, perAxis, scale } from "@goshawk/geometry";
import { accelerationStencil, velocityStencil, type RestingSpline, type Stencil } from "./corridor-spline.ts";
import type { MarginGrowth } from "./margin-growth.ts";

/** The margin's growth at the samples of a spline. It is convex in the variables, so the solver can take it as tangent planes. */
export class SplineGrowth {
  readonly isZero: boolean;
  /** For each sample, the stencils of velocity and acceleration. */
  private readonly stencils: readonly (readonly Stencil[])[];
  /** What a unit of each stencil adds, m. */
  private readonly rates: Float64Array = new Float64Array(2);

  constructor(
    private readonly spline: RestingSpline,
    private readonly growth: MarginGrowth,
    shares: readonly number[],
  ) {
    this.isZero = growth.speed === 0 && growth.acceleration === 0;
    this.stencils = shares.map((share) => [velocityStencil(share), accelerationStencil(share)]);
  }

  prepare(dt: number): void {
    this.rates.set([this.growth.speed / dt, this.growth.acceleration / dt ** 2]);
  }

  /** On the level, m. */
  at(segment: number, sample: number): number {
    const { spline } = this;
    let sum = 0;
    for (let order = 0; order < 2; order++) {
      const stencil = this.stencils[sample][order];
      const squared =
        spline.value(segment, stencil, 0) ** 2 +
        spline.value(segment, stencil, 1) ** 2 +
        spline.value(segment, stencil, 2) ** 2;
      sum += this.rates[order] * Math.sqrt(squared);
    }
    return sum;
  }

  /** Subtracts the gradient of `share` times `at` from the row. */
  subtractGradient(segment: number, sample: number, share: number, row: Float64Array): void {
    this.stencils[sample].forEach((stencil, order) => {
      const direction = normalize(perAxis((axis) => this.spline.value(segment, stencil, axis)));
      this.spline.addGradient(segment, stencil, scale(direction, -share * this.rates[order]), row);
    });
  }
}
