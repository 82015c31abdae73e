import type { Vec3 } from "@goshawk/geometry";

/** The state holds the centre, then the velocity, the half width and the half height. */
export const SIZE = 8;
export const VELOCITY = 3;
export const WIDTH = 6;
export const HEIGHT = 7;

/** A measured side of a body: the plane on which normal · point = offset. The normal is level or upright, and points out. */
export interface Face {
  readonly normal: Vec3;
  readonly offset: number;
  readonly deviation: number;
}

/** How fast an outline changes as a body turns or swings its limbs, m²/s. */
const SHAPE_NOISE = 0.003;
/** An innovation of more deviations than this counts as only that many. */
const OUTLIER = 3;

const gain = new Float64Array(SIZE);

/** A Kalman filter for an upright body at nearly constant velocity. Each face is one scalar measurement. */
export class Kalman {
  readonly state: Float64Array = new Float64Array(SIZE);
  readonly covariance: Float64Array = new Float64Array(SIZE * SIZE);

  /** `level` and `upright` are the densities of the white acceleration, m²/s³. */
  advance(dt: number, level: number, upright: number): void {
    const { state, covariance: p } = this;
    for (let axis = 0; axis < 3; axis++) {
      const rate = VELOCITY + axis;
      const density = axis < 2 ? level : upright;
      state[axis] += dt * state[rate];
      for (let n = 0; n < SIZE; n++) p[SIZE * axis + n] += dt * p[SIZE * rate + n];
      for (let n = 0; n < SIZE; n++) p[SIZE * n + axis] += dt * p[SIZE * n + rate];
      p[SIZE * axis + axis] += (density * dt ** 3) / 3;
      p[SIZE * axis + rate] += (density * dt ** 2) / 2;
      p[SIZE * rate + axis] += (density * dt ** 2) / 2;
      p[SIZE * rate + rate] += density * dt;
    }
    this.loosen(WIDTH, SHAPE_NOISE * dt);
    this.loosen(HEIGHT, SHAPE_NOISE * dt);
  }

  loosen(index: number, variance: number): void {
    this.covariance[SIZE * index + index] += variance;
  }

  /** Where the state has the face with this normal. */
  offsetOf(normal: Vec3): number {
    return along(normal, this.state, 0);
  }

  /** Returns the logarithm of the measurement's likelihood, but for a constant. */
  update({ normal, offset, deviation }: Face): number {
    const { state, covariance: p } = this;
    for (let n = 0; n < SIZE; n++) gain[n] = along(normal, p, SIZE * n);
    const innovation = offset - this.offsetOf(normal);
    const variance = Math.max(along(normal, gain, 0) + deviation ** 2, (innovation / OUTLIER) ** 2);
    for (let row = 0; row < SIZE; row++) {
      state[row] += (gain[row] * innovation) / variance;
      for (let n = 0; n < SIZE; n++) p[SIZE * row + n] -= (gain[row] * gain[n]) / variance;
    }
    return -(innovation ** 2 / variance + Math.log(variance)) / 2;
  }

  /** Becomes the Gaussian with the moments of two others, of which the second has this share. */
  blend(first: Kalman, second: Kalman, share: number): void {
    for (let n = 0; n < SIZE; n++) gain[n] = second.state[n] - first.state[n];
    for (let row = 0, at = 0; row < SIZE; row++) {
      this.state[row] = first.state[row] + share * gain[row];
      for (let n = 0; n < SIZE; n++, at++) {
        this.covariance[at] =
          (1 - share) * (first.covariance[at] + share * gain[row] * gain[n]) + share * second.covariance[at];
      }
    }
  }
}

function along(normal: Vec3, values: Float64Array, at: number): number {
  const half = values[at + (normal[2] === 0 ? WIDTH : HEIGHT)];
  return normal[0] * values[at] + normal[1] * values[at + 1] + normal[2] * values[at + 2] + half;
}
