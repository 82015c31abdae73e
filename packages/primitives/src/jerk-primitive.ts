import { add, clamp, distance, norm, perAxis, type Vec3 } from "@goshawk/geometry";
import { z } from "zod";
import { brakingSegments, brakingTime, settlingSegments } from "./braking.ts";
import { dtLowerBound } from "./dt-bound.ts";
import { JERK_STEPS } from "./jerk-basis.ts";
import { JerkQp } from "./jerk-qp.ts";
import { axisLimits, canKeepLimits, limitsSchema, type AxisLimits, type Limits } from "./limits.ts";
import { stateAfter, trajectoryFromSegments, type Segment } from "./phases.ts";
import { endPosition, expectDt, trajectoryFromJerks, type State, type Trajectory } from "./trajectory.ts";

export type PrimitiveResult =
  | { readonly status: "found"; readonly trajectory: Trajectory; readonly dt: number }
  | { readonly status: "infeasible"; readonly reason: string };

/** The paper's Q, on the end position. */
const END_WEIGHT = 1e5;
/** Seconds. */
const SHORTEST_DT = 0.005;
/** Seconds. At this dt the end weight outweighs the cost of any jerk that the limits allow. */
const STIFF_DT = 2;
const DT_GROWTH = 1.05;
/** Enough for dt to grow 10⁹-fold. */
const MAX_ATTEMPTS = 425;

/** Jerk-controlled primitives that keep the limits in continuous time and end exactly at rest. */
export class JerkPrimitiveSolver {
  private readonly limits: Limits;
  private readonly axes: readonly AxisLimits[];
  private readonly qp: JerkQp;

  constructor(limits: Limits) {
    const parsed = limitsSchema.safeParse(limits);
    if (!parsed.success) throw new RangeError(`The limits are not valid:\n${z.prettifyError(parsed.error)}`);
    this.limits = parsed.data;
    this.axes = [0, 1, 2].map((axis) => axisLimits(parsed.data, axis));
    this.qp = new JerkQp(this.axes);
  }

  /** The optimum at one dt, however far from `end` it stops; undefined if no stop keeps the limits. */
  solveAt(start: State, end: Vec3, startTime: number, dt: number): Trajectory | undefined {
    expectDt(dt);
    if (this.findFault(start, end) !== undefined) return undefined;
    if (!this.qp.solve(start, end, dt, END_WEIGHT, Infinity)) return undefined;
    return trajectoryFromJerks(start, startTime, dt, this.qp.jerks);
  }

  /** Raises dt from its lower bound until the primitive ends within 1 cm of `end`, or 5% of a tiny move. */
  solve(start: State, end: Vec3, startTime: number): PrimitiveResult {
    return this.reach(start, end, startTime, END_WEIGHT);
  }

  /**
   * The quickest stop, wherever it ends; with `sideways`, a stop that ends displaced by so much from that
   * one. Undefined if the start cannot keep the limits.
   */
  stop(start: State, startTime: number, sideways?: Vec3): Trajectory | undefined {
    if (this.findFault(start, start.position) !== undefined) return undefined;
    const plain = trajectoryFromSegments(start, startTime, brakingSegments(start, this.axes));
    if (sideways === undefined || norm(sideways) === 0) return plain;
    // With the paper's weight, a swerve would be drawn out just to spare jerk.
    const swerve = this.reach(start, add(endPosition(plain), sideways), startTime, Infinity);
    return swerve.status === "found" ? swerve.trajectory : undefined;
  }

  private reach(start: State, end: Vec3, startTime: number, weight: number): PrimitiveResult {
    const reason = this.findFault(start, end);
    if (reason !== undefined) return { status: "infeasible", reason };
    const tolerance = clamp(0.05 * distance(start.position, end), 1e-4, 1e-2);
    let dt = this.searchDt(start, end, weight, tolerance);
    if (dt !== undefined) {
      return { status: "found", trajectory: trajectoryFromJerks(start, startTime, dt, this.qp.jerks), dt };
    }
    // Steps long enough for the move can be too long to shed the start's acceleration, so shed it first.
    const settling = settlingSegments(start, this.axes);
    dt = this.searchDt(stateAfter(start, settling), end, weight, tolerance);
    if (dt === undefined) return { status: "infeasible", reason: "no dt reaches the end within the limits" };
    const trajectory = trajectoryFromSegments(start, startTime, [...settling, ...this.solvedSegments(dt)]);
    return { status: "found", trajectory, dt };
  }

  /** Feasibility is not monotone in dt, so this walks upwards and does not bisect. */
  private searchDt(start: State, end: Vec3, weight: number, tolerance: number): number | undefined {
    const ample = this.ampleDt(start, end);
    const stopping = brakingTime(start, this.axes) / JERK_STEPS;
    let dt = Math.max(dtLowerBound(start, end, this.limits), stopping, SHORTEST_DT);
    for (let attempt = 0; attempt < MAX_ATTEMPTS && dt < Infinity; attempt++, dt *= DT_GROWTH) {
      if (this.qp.solve(start, end, dt, weight, tolerance)) return dt;
      if (dt > ample) break;
    }
    return undefined;
  }

  /** From this dt on, only velocity binds and the end is in reach of a start without acceleration. */
  private ampleDt(start: State, end: Vec3): number {
    const needs = this.axes.map(({ velocity, backward, jerk }, axis) => {
      const cruising = Math.abs(end[axis] - start.position[axis]) / (velocity * (JERK_STEPS - 4));
      return Math.max(cruising, (2 * velocity) / backward, 2 * Math.sqrt(velocity / jerk));
    });
    return Math.max(STIFF_DT, ...needs);
  }

  private solvedSegments(dt: number): Segment[] {
    return Array.from({ length: JERK_STEPS }, (_, k) => ({
      duration: dt,
      jerk: perAxis((axis) => this.qp.jerks[3 * k + axis]),
    }));
  }

  private findFault(start: State, end: Vec3): string | undefined {
    for (let axis = 0; axis < 3; axis++) {
      const sum = end[axis] - start.position[axis] + start.velocity[axis] + start.acceleration[axis];
      if (!Number.isFinite(sum)) return `the start or the end is not finite in ${"xyz"[axis]}`;
      if (!canKeepLimits(start, axis, this.axes[axis])) {
        return `the start breaks a limit in ${"xyz"[axis]}, or can no longer avoid breaking one`;
      }
    }
    return undefined;
  }
}
