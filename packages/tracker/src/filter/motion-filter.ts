import { clamp, type Vec3 } from "@goshawk/geometry";
import { HEIGHT, Kalman, SIZE, VELOCITY, WIDTH, type Face } from "./kalman.ts";

/** Densities of the white acceleration while going steadily and while turning, m²/s³. */
const STEADY = 0.06;
const TURNING = 3;
/** Changes from one to the other, per second. */
const INTO_TURN = 0.15;
const OUT_OF_TURN = 2;
/** Share of those densities that holds upward for what stands on the ground. */
const GROUNDED = 0.01;
const LEAST_HALF_SIZE = 0.05;

/** Two interacting models: the steady one gives a quiet velocity, and the other takes over in a turn. */
export class MotionFilter {
  /** Both together. */
  readonly estimate: Kalman = new Kalman();
  private models: Kalman[] = [new Kalman(), new Kalman()];
  private spares: Kalman[] = [new Kalman(), new Kalman()];
  private turning: number = INTO_TURN / (INTO_TURN + OUT_OF_TURN);

  constructor(
    state: readonly number[],
    deviations: readonly number[],
    private readonly limits: { readonly maxSpeed: number; readonly maxWidth: number },
  ) {
    for (const model of [this.estimate, ...this.models]) {
      model.state.set(state);
      deviations.forEach((deviation, index) => model.loosen(index, deviation ** 2));
    }
  }

  /** Three entries of the state from this index on. */
  vector(from: number): Vec3 {
    const { state } = this.estimate;
    return [state[from], state[from + 1], state[from + 2]];
  }

  deviations(from: number): Vec3 {
    const of = (index: number): number => Math.sqrt(this.estimate.covariance[(SIZE + 1) * index]);
    return [of(from), of(from + 1), of(from + 2)];
  }

  /** The variance of the vector from this index on, along a unit direction. */
  varianceAlong(from: number, direction: Vec3): number {
    let sum = 0;
    for (let row = 0; row < 3; row++) {
      for (let n = 0; n < 3; n++)
        sum += direction[row] * direction[n] * this.estimate.covariance[SIZE * (from + row) + from + n];
    }
    return sum;
  }

  advance(dt: number, isGrounded: boolean): void {
    const [steady, turning] = this.models;
    const changes = -Math.expm1(-(INTO_TURN + OUT_OF_TURN) * dt) / (INTO_TURN + OUT_OF_TURN);
    const stays = this.turning * (1 - OUT_OF_TURN * changes);
    const next = stays + (1 - this.turning) * INTO_TURN * changes;
    this.spares[0].blend(steady, turning, (this.turning - stays) / (1 - next));
    this.spares[1].blend(steady, turning, stays / next);
    [this.models, this.spares, this.turning] = [this.spares, this.models, next];
    const upright = isGrounded ? GROUNDED : 1;
    this.models[0].advance(dt, STEADY, upright * STEADY);
    this.models[1].advance(dt, TURNING, upright * TURNING);
    this.combine();
  }

  /** Lets the next update move or resize the body without taking that for a velocity. */
  loosen(indices: readonly number[], variance: number): void {
    for (const model of this.models) for (const index of indices) model.loosen(index, variance);
  }

  update(faces: readonly Face[]): void {
    const [steady, turning] = this.models;
    let odds = Math.log(this.turning / (1 - this.turning));
    for (const face of faces) odds += turning.update(face) - steady.update(face);
    this.turning = 1 / (1 + Math.exp(-clamp(odds, -12, 12)));
    const { maxSpeed, maxWidth } = this.limits;
    for (const { state } of this.models) {
      const excess = Math.hypot(state[VELOCITY], state[VELOCITY + 1], state[VELOCITY + 2]) / maxSpeed;
      for (let axis = 0; axis < 3 && excess > 1; axis++) state[VELOCITY + axis] /= excess;
      state[WIDTH] = Math.max(Math.min(state[WIDTH], maxWidth / 2), LEAST_HALF_SIZE);
      state[HEIGHT] = Math.max(state[HEIGHT], LEAST_HALF_SIZE);
    }
    this.combine();
  }

  private combine(): void {
    this.estimate.blend(this.models[0], this.models[1], this.turning);
  }
}
