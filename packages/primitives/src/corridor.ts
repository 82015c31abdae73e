import { normalize, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { QpSolver } from "@goshawk/qp";
import { AXES, CorridorConstraints, SEGMENT_END, type Room } from "./corridor-constraints.ts";
import { RestingSpline, SEGMENT_JERK, type Stencil } from "./corridor-spline.ts";
import { expectDt, trajectoryFromJerks, type State, type Trajectory } from "./trajectory.ts";
import { keepsLimits, limitsSchema, type Limits } from "./limits.ts";
import { NO_GROWTH, type MarginGrowth } from "./margin-growth.ts";

export interface CorridorStep extends Room {
  /** The segment's end is drawn toward this point, given from the start's position. */
  readonly target: Vec3;
  /** A unit vector, or zero. Falling short along it costs less than missing to the side. */
  readonly heading: Vec3;
}

export const CORRIDOR_STEPS = 12;
/** Weights on squared metres, against 1 for falling short of a target. */
const SIDEWAYS_WEIGHT = 4;
const VERTICAL_WEIGHT = 15;
const COMFORT_WEIGHT = 40;
/**
 * Weight on each segment's third difference of the control points, which is jerk × dt³. Only the first segments are ever
 * flown, so they are smoothed most; a gentle stop at the far end would only slow the vehicle.
 */
const JERK_WEIGHTS: readonly number[] = Array.from({ length: CORRIDOR_STEPS }, (_, n) => 15 + 200 / 2 ** n);

/** Jerk primitives that bend: each segment keeps to a convex room of its own, and the whole ends at rest. */
export class CorridorSolver {
  private readonly limits: Limits;
  private readonly spline: RestingSpline = new RestingSpline(CORRIDOR_STEPS);
  private readonly size: number = this.spline.variables + CORRIDOR_STEPS;
  private readonly qp: QpSolver = new QpSolver(this.size);
  private readonly hessian: Float64Array = new Float64Array(this.size ** 2);
  private readonly gradient: Float64Array = new Float64Array(this.size);
  private readonly row: Float64Array = new Float64Array(this.size);
  private readonly constraints: CorridorConstraints;

  /** `verticalWeight` is that of a miss up or down, against 4 for one to the side. */
  constructor(
    limits: Limits,
    growth: MarginGrowth = NO_GROWTH,
    private readonly verticalWeight: number = VERTICAL_WEIGHT,
  ) {
    this.limits = limitsSchema.parse(limits);
    this.constraints = new CorridorConstraints(this.spline, this.limits, growth);
  }

  /** Undefined if no trajectory of CORRIDOR_STEPS segments keeps both the rooms and the limits. */
  solve(start: State, startTime: number, dt: number, steps: readonly CorridorStep[]): Trajectory | undefined {
    expectDt(dt);
    if (steps.length !== CORRIDOR_STEPS)
      throw new RangeError(`A corridor has ${CORRIDOR_STEPS} steps, not ${steps.length}.`);
    this.spline.begin(start, dt);
    this.setCost(steps);
    this.constraints.prepare(start, dt, steps);
    if (this.qp.solve(this.gradient, this.constraints) !== "optimal") return undefined;
    this.spline.setVariables(this.qp.x);
    const jerks = new Float64Array(3 * CORRIDOR_STEPS).map(
      (_, i) => this.spline.value(Math.floor(i / 3), SEGMENT_JERK, i % 3) / dt ** 3,
    );
    const trajectory = trajectoryFromJerks(start, startTime, dt, jerks);
    return keepsLimits(trajectory, this.limits) ? trajectory : undefined;
  }

  private setCost(steps: readonly CorridorStep[]): void {
    this.hessian.fill(0);
    this.gradient.fill(0);
    steps.forEach(({ target, heading }, segment) => {
      for (const axis of AXES) {
        this.addSquare(SIDEWAYS_WEIGHT, segment, SEGMENT_END, axis, target);
        this.addSquare(JERK_WEIGHTS[segment], segment, SEGMENT_JERK, axis, [0, 0, 0]);
      }
      this.addSquare(1 - SIDEWAYS_WEIGHT, segment, SEGMENT_END, heading, target);
      const up = normalize(subtract(AXES[2], scale(heading, heading[2])));
      this.addSquare(this.verticalWeight - SIDEWAYS_WEIGHT, segment, SEGMENT_END, up, target);
      this.hessian[(this.spline.variables + segment) * (this.size + 1)] = COMFORT_WEIGHT;
    });
    this.qp.setHessian(this.hessian);
  }

  /** Adds ½ · weight · (direction · (value − target))². */
  private addSquare(weight: number, segment: number, stencil: Stencil, direction: Vec3, target: Vec3): void {
    const { row, size, spline } = this;
    let residual = 0;
    for (let axis = 0; axis < 3; axis++)
      residual += direction[axis] * (spline.value(segment, stencil, axis) - target[axis]);
    spline.gradient(segment, stencil, direction, row);
    const first = Math.max(3 * (segment - 3), 0);
    const end = Math.min(3 * (segment + 1), spline.variables);
    for (let i = first; i < end; i++) {
      if (row[i] === 0) continue;
      this.gradient[i] += weight * residual * row[i];
      for (let j = first; j < end; j++) this.hessian[i * size + j] += weight * (row[i] * row[j]);
    }
  }
}
