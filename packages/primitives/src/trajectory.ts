import type { Vec3 } from "@goshawk/geometry";

export interface State {
  readonly position: Vec3;
  readonly velocity: Vec3;
  readonly acceleration: Vec3;
}

/**
 * Piecewise-constant jerk, as plain data that survives `structuredClone`. Each row of `knots` is the
 * absolute time, position, velocity, acceleration and jerk. The last row is at rest and holds for ever.
 */
export interface Trajectory {
  readonly knots: Float64Array;
}

export const KNOT_STRIDE = 13;
export const POSITION = 1;
export const VELOCITY = 4;
export const ACCELERATION = 7;
export const JERK = 10;

/** What may be left of velocity and acceleration at the end, as a share of their peaks or in SI units. */
const REST_TOLERANCE = 1e-6;

export function hover(position: Vec3, time: number): Trajectory {
  const knots = new Float64Array(KNOT_STRIDE);
  knots[0] = time;
  knots.set(position, POSITION);
  return { knots };
}

/** `jerks` holds x, y and z for each segment of length `dt`. Throws a RangeError unless they end at rest. */
export function trajectoryFromJerks(
  start: State,
  startTime: number,
  dt: number,
  jerks: Float64Array,
): Trajectory {
  expectDt(dt);
  if (jerks.length % 3 !== 0) throw new RangeError(`Jerks come in threes, but there are ${jerks.length}.`);
  const segments = jerks.length / 3;
  const knots = new Float64Array((segments + 1) * KNOT_STRIDE);
  for (let i = 0, row = 0; i < segments; i++, row += KNOT_STRIDE) {
    knots[row] = dt;
    for (let axis = 0; axis < 3; axis++) knots[row + JERK + axis] = jerks[3 * i + axis];
  }
  return integrate(knots, start, startTime);
}

export function expectDt(dt: number): void {
  if (!(dt > 0 && dt < Infinity)) throw new RangeError(`dt must be positive and finite, not ${dt}.`);
}

/** Completes rows that hold only their jerk and, in place of their time, their duration. */
export function integrate(knots: Float64Array, start: State, startTime: number): Trajectory {
  if (!Number.isFinite(startTime)) throw new RangeError(`The start time is ${startTime}.`);
  for (let axis = 0; axis < 3; axis++) integrateAxis(knots, start, axis);
  for (let row = 0, elapsed = 0; row < knots.length; row += KNOT_STRIDE) {
    const duration = knots[row];
    knots[row] = startTime + elapsed;
    elapsed += duration;
  }
  return { knots };
}

function integrateAxis(knots: Float64Array, start: State, axis: number): void {
  const last = knots.length - KNOT_STRIDE;
  const origin = start.position[axis];
  let moved = 0;
  let v = start.velocity[axis];
  let a = start.acceleration[axis];
  let peak = 1;
  for (let row = 0; row < last; row += KNOT_STRIDE) {
    const dt = knots[row];
    const j = knots[row + JERK + axis];
    knots[row + POSITION + axis] = origin + moved;
    knots[row + VELOCITY + axis] = v;
    knots[row + ACCELERATION + axis] = a;
    peak = Math.max(peak, Math.abs(v), Math.abs(a));
    moved += dt * (v + dt * (a / 2 + (dt * j) / 6));
    v += dt * (a + (dt * j) / 2);
    a += dt * j;
  }
  if (!(Math.max(Math.abs(v), Math.abs(a)) / peak <= REST_TOLERANCE)) {
    throw new RangeError(`The jerks do not end at rest: ${"xyz"[axis]} is left at ${v} m/s and ${a} m/s².`);
  }
  knots[last + POSITION + axis] = origin + moved;
}

export function startTime({ knots }: Trajectory): number {
  return knots[0];
}

/** When the trajectory comes to rest for good. */
export function endTime({ knots }: Trajectory): number {
  return knots[knots.length - KNOT_STRIDE];
}

export function endPosition({ knots }: Trajectory): Vec3 {
  const at = knots.length - KNOT_STRIDE + POSITION;
  return [knots[at], knots[at + 1], knots[at + 2]];
}

/** Before the start this is the first state, and after the end the last. */
export function stateAt({ knots }: Trajectory, time: number): State & { readonly jerk: Vec3 } {
  const row = rowAt(knots, time);
  const t = row === knots.length - KNOT_STRIDE ? 0 : Math.max(time - knots[row], 0);
  const p = row + POSITION;
  const v = row + VELOCITY;
  const a = row + ACCELERATION;
  const j = row + JERK;
  return {
    position: [cubic(knots, p, t), cubic(knots, p + 1, t), cubic(knots, p + 2, t)],
    velocity: [quadratic(knots, v, t), quadratic(knots, v + 1, t), quadratic(knots, v + 2, t)],
    acceleration: [knots[a] + t * knots[j], knots[a + 1] + t * knots[j + 1], knots[a + 2] + t * knots[j + 2]],
    jerk: [knots[j], knots[j + 1], knots[j + 2]],
  };
}

/**
 * `current` from `keepFrom` until `next` starts, then `next`. Whole segments are kept, so the result may
 * start before `keepFrom`. It is continuous if `next` starts in the state that `current` has then.
 */
export function splice(current: Trajectory, next: Trajectory, keepFrom: number): Trajectory {
  const handOver = startTime(next);
  if (keepFrom >= handOver) return next;
  const from = rowAt(current.knots, keepFrom);
  let to = from;
  while (to < current.knots.length && current.knots[to] < handOver) to += KNOT_STRIDE;
  const knots = new Float64Array(to - from + next.knots.length);
  knots.set(current.knots.subarray(from, to));
  knots.set(next.knots, to - from);
  return { knots };
}

/** The offset of the last row that starts at or before `time`, or else of the first. */
function rowAt(knots: Float64Array, time: number): number {
  let row = 0;
  while (row + KNOT_STRIDE < knots.length && knots[row + KNOT_STRIDE] <= time) row += KNOT_STRIDE;
  return row;
}

function cubic(knots: Float64Array, at: number, t: number): number {
  return knots[at] + t * (knots[at + 3] + t * (knots[at + 6] / 2 + (t * knots[at + 9]) / 6));
}

export function quadratic(knots: Float64Array, at: number, t: number): number {
  return knots[at] + t * (knots[at + 3] + (t * knots[at + 6]) / 2);
}
