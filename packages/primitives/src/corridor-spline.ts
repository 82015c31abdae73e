import type { Vec3 } from "@goshawk/geometry";
import type { State } from "./trajectory.ts";

/** Weights on four successive control points. */
export type Stencil = readonly [number, number, number, number];

/** Each stencil gives its derivative times dt to the derivative's order. */
export const VELOCITY_HULL: Stencil = [0, 0, -1, 1];
export const END_ACCELERATION: Stencil = [0, 1, -2, 1];
export const SEGMENT_JERK: Stencil = [-1, 3, -3, 1];

/** The position at a share of the segment. */
export function positionStencil(u: number): Stencil {
  return [
    (1 - u) ** 3 / 6,
    (3 * u ** 3 - 6 * u ** 2 + 4) / 6,
    (-3 * u ** 3 + 3 * u ** 2 + 3 * u + 1) / 6,
    u ** 3 / 6,
  ];
}

export function velocityStencil(u: number): Stencil {
  return [-((1 - u) ** 2) / 2, (3 * u ** 2 - 4 * u) / 2, (-3 * u ** 2 + 2 * u + 1) / 2, u ** 2 / 2];
}

export function accelerationStencil(u: number): Stencil {
  return [1 - u, 3 * u - 2, 1 - 3 * u, u];
}

/**
 * A uniform cubic B-spline from the start's position, whose segment s has control points s to s + 3.
 * The start state fixes the first three, and the last three are equal, so it ends at rest whatever the variables are.
 */
export class RestingSpline {
  readonly variables: number;
  /** x, y, z of each control point. */
  readonly points: Float64Array;

  constructor(readonly segments: number) {
    this.variables = 3 * (segments - 2);
    this.points = new Float64Array(3 * (segments + 3));
  }

  /** Leaves every variable at zero. */
  begin({ velocity, acceleration }: State, dt: number): void {
    this.points.fill(0);
    for (let axis = 0; axis < 3; axis++) {
      const bend = acceleration[axis] * dt * dt;
      this.points[axis] = bend / 3 - velocity[axis] * dt;
      this.points[3 + axis] = -bend / 6;
      this.points[6 + axis] = bend / 3 + velocity[axis] * dt;
    }
  }

  setVariables(x: Float64Array): void {
    const { points, variables } = this;
    for (let i = 0; i < variables; i++) points[9 + i] = x[i];
    for (let i = 9 + variables; i < points.length; i++) points[i] = points[i - 3];
  }

  value(segment: number, stencil: Stencil, axis: number): number {
    const { points } = this;
    const at = 3 * segment + axis;
    return (
      stencil[0] * points[at] +
      stencil[1] * points[at + 3] +
      stencil[2] * points[at + 6] +
      stencil[3] * points[at + 9]
    );
  }

  /** Writes the gradient of direction · value with respect to the variables. */
  gradient(segment: number, stencil: Stencil, direction: Vec3, row: Float64Array): void {
    row.fill(0);
    this.addGradient(segment, stencil, direction, row);
  }

  addGradient(segment: number, stencil: Stencil, direction: Vec3, row: Float64Array): void {
    for (let point = Math.max(segment, 3); point < segment + 4; point++) {
      const at = 3 * (Math.min(point, this.segments) - 3);
      for (let axis = 0; axis < 3; axis++) row[at + axis] += stencil[point - segment] * direction[axis];
    }
  }
}
