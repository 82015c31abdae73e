import { perAxis, type Vec3 } from "@goshawk/geometry";
import { integrate, JERK, KNOT_STRIDE, type State, type Trajectory } from "./trajectory.ts";

/** A stretch of constant jerk on one axis. */
export interface Phase {
  readonly duration: number;
  readonly jerk: number;
}

/** A stretch of constant jerk on all three axes. */
export interface Segment {
  readonly duration: number;
  readonly jerk: Vec3;
}

export function totalDuration(phases: readonly Phase[]): number {
  return phases.reduce((sum, phase) => sum + phase.duration, 0);
}

/** Cuts wherever any axis changes phase. An axis that has run out of phases has no jerk. */
export function mergeAxes(axes: readonly (readonly Phase[])[]): Segment[] {
  const ends = axes.map((phases) => phases.map((_, i) => totalDuration(phases.slice(0, i + 1))));
  const cuts = [...new Set([0, ...ends.flat()])].sort((a, b) => a - b);
  return cuts.slice(1).map((cut, i) => {
    const [x, y, z] = axes.map((phases, axis) => phases.find((_, k) => ends[axis][k] >= cut)?.jerk ?? 0);
    return { duration: cut - cuts[i], jerk: [x, y, z] };
  });
}

export function stateAfter(start: State, segments: readonly Segment[]): State {
  return segments.reduce(({ position: p, velocity: v, acceleration: a }, { duration: t, jerk: j }) => {
    return {
      position: perAxis((i) => p[i] + t * (v[i] + t * (a[i] / 2 + (t * j[i]) / 6))),
      velocity: perAxis((i) => v[i] + t * (a[i] + (t * j[i]) / 2)),
      acceleration: perAxis((i) => a[i] + t * j[i]),
    };
  }, start);
}

export function trajectoryFromSegments(
  start: State,
  startTime: number,
  segments: readonly Segment[],
): Trajectory {
  const knots = new Float64Array((segments.length + 1) * KNOT_STRIDE);
  segments.forEach(({ duration, jerk }, i) => {
    knots[i * KNOT_STRIDE] = duration;
    knots.set(jerk, i * KNOT_STRIDE + JERK);
  });
  return integrate(knots, start, startTime);
}
