import type { Vec3 } from "@goshawk/geometry";
import type { Constraints } from "@goshawk/qp";
import { SplineGrowth } from "./corridor-growth.ts";
import { END_ACCELERATION, positionStencil, SEGMENT_JERK, VELOCITY_HULL } from "./corridor-spline.ts";
import type { RestingSpline, Stencil } from "./corridor-spline.ts";
import { axisLimits, type Limits } from "./limits.ts";
import { shareToward, type MarginGrowth } from "./margin-growth.ts";
import type { State } from "./trajectory.ts";

/** The points x with normal · (x − start position) ≥ offset. */
export interface HalfSpace {
  readonly normal: Vec3;
  readonly offset: number;
  /** The margin's growth adds to the offset, but for this much of it. */
  readonly excused?: number;
}

/** Where one segment may be. Positions are from the start's position. */
export interface Room {
  /** They hold at each third of the segment. */
  readonly walls: readonly HalfSpace[];
  /** Further distance from the walls, kept where it is cheap. */
  readonly comfort: number;
  /** Corners of a box for the segment's end. */
  readonly min: Vec3;
  readonly max: Vec3;
  /** A cap on the level speed after the segment, m/s. */
  readonly speed?: number;
}

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const AGAINST_AXES: readonly Vec3[] = [
  [-1, 0, 0],
  [0, -1, 0],
  [0, 0, -1],
];
export const SEGMENT_END: Stencil = positionStencil(1);
const SHARES: readonly number[] = [0, 1 / 3, 2 / 3, 1];
const SAMPLES: readonly Stencil[] = SHARES.map(positionStencil);
const BOUNDED: readonly Stencil[] = [VELOCITY_HULL, END_ACCELERATION, SEGMENT_JERK, SEGMENT_END];
/** Planning just inside the limits leaves the next plan room to start from any state of this one. */
const LIMIT_SHARE = 0.999;
const TOLERANCE = 1e-9;
/** Tangent planes only ever approach a curved constraint, so each is drawn this much too tight, m. */
const TANGENT_SLACK = 0.002;
/** Likewise for a cap on speed, as a share of it. */
const TANGENT_SHARE = 0.995;

/** The variables are the spline's, then for each segment how much of its comfort it gives up. */
export class CorridorConstraints implements Constraints {
  /** Lower and upper bound for each segment, axis and entry of BOUNDED. */
  private readonly bounds: Float64Array;
  private rooms: readonly Room[] = [];
  private dt: number = 0;
  private worst: number = TOLERANCE;
  private segment: number = 0;
  private stencil: Stencil = SEGMENT_END;
  private direction: Vec3 = AXES[0];
  private isSoft: boolean = false;
  private readonly growths: SplineGrowth;
  /** The worst constraint's sample, and the share of the growth there that it holds. */
  private sample: number = 0;
  private grownShare: number = 0;

  constructor(
    private readonly spline: RestingSpline,
    private readonly limits: Limits,
    private readonly growth: MarginGrowth,
  ) {
    this.growths = new SplineGrowth(spline, growth, SHARES);
    this.bounds = new Float64Array(spline.segments * 3 * BOUNDED.length * 2);
  }

  prepare(start: State, dt: number, rooms: readonly Room[]): void {
    this.rooms = rooms;
    this.dt = dt;
    this.growths.prepare(dt);
    for (let axis = 0; axis < 3; axis++) {
      const { velocity, forward, backward, jerk } = axisLimits(this.limits, axis);
      const [v, a, j] = [dt, dt ** 2, dt ** 3].map((span) => span * LIMIT_SHARE);
      rooms.forEach(({ min, max }, segment) => {
        const bounds = [
          -velocity * v,
          velocity * v,
          -backward * a,
          forward * a,
          -jerk * j,
          jerk * j,
          min[axis],
          max[axis],
        ];
        this.bounds.set(bounds, (3 * segment + axis) * bounds.length);
      });
      this.boundFirstPeak(axis, start, dt);
    }
  }

  /**
   * Even the hardest braking of the start's acceleration can leave a Bézier point over the velocity limit,
   * although the curve stays under it. Then the jerk up to the peak is bounded in place of those points.
   */
  private boundFirstPeak(axis: number, start: State, dt: number): void {
    const { velocity, jerk } = axisLimits(this.limits, axis);
    const bound = (segment: number, stencil: Stencil, range: number[]): void =>
      this.bounds.set(range, 2 * ((3 * segment + axis) * BOUNDED.length + BOUNDED.indexOf(stencil)));
    const sign = Math.sign(start.acceleration[axis]);
    const v = sign * start.velocity[axis];
    const a = Math.abs(start.acceleration[axis]);
    let hull = v + (a * dt) / 2;
    const loss = LIMIT_SHARE * jerk * dt;
    for (let left = a - loss; left > 0; left -= loss) hull += left * dt;
    if (a === 0 || hull <= velocity * LIMIT_SHARE) return;
    // The first point after the peak may be unable to get back inside the share; then the limit itself bounds it.
    const admitPointAfter = (peak: number, lossPerStep: number): void => {
      const least = v + (a * dt) / 2 + (peak + 1) * (a - (lossPerStep * (peak + 2)) / 2) * dt;
      if (least > velocity * LIMIT_SHARE) bound(peak, VELOCITY_HULL, [-velocity * dt, velocity * dt]);
    };
    if (a <= loss && hull <= velocity) return admitPointAfter(0, loss);
    const needed = Math.min((a * a) / (2 * Math.max(velocity - v, 0)), jerk);
    const peak = Math.min(Math.floor(a / (needed * dt)), this.spline.segments - 1);
    const braking = [-sign * needed * dt ** 3, -sign * jerk * dt ** 3];
    for (let segment = 0; segment <= peak; segment++) {
      bound(segment, SEGMENT_JERK, sign > 0 ? braking.toReversed() : braking);
      if (segment < peak) bound(segment, VELOCITY_HULL, [-Infinity, Infinity]);
    }
    admitPointAfter(peak, jerk * dt);
  }

  findViolated(x: Float64Array, normal: Float64Array): number {
    const { spline } = this;
    spline.setVariables(x);
    this.worst = TOLERANCE;
    for (let segment = 0; segment < spline.segments; segment++) {
      this.checkBounds(segment);
      this.checkSpeed(segment);
      this.checkWalls(segment, x[spline.variables + segment]);
    }
    if (this.worst === TOLERANCE) return 0;
    spline.gradient(this.segment, this.stencil, this.direction, normal);
    if (this.isSoft) normal[spline.variables + this.segment] = 1;
    if (this.grownShare === 0) return this.worst;
    this.growths.subtractGradient(this.segment, this.sample, this.grownShare, normal);
    return this.worst + TANGENT_SLACK;
  }

  private checkBounds(segment: number): void {
    const { bounds, spline } = this;
    for (let axis = 0, at = segment * 6 * BOUNDED.length; axis < 3; axis++) {
      for (let kind = 0; kind < BOUNDED.length; kind++, at += 2) {
        const value = spline.value(segment, BOUNDED[kind], axis);
        if (bounds[at] - value > this.worst)
          this.note(bounds[at] - value, segment, BOUNDED[kind], AXES[axis], false);
        if (value - bounds[at + 1] > this.worst)
          this.note(value - bounds[at + 1], segment, BOUNDED[kind], AGAINST_AXES[axis], false);
      }
    }
  }

  private checkSpeed(segment: number): void {
    const { speed } = this.rooms[segment];
    if (speed === undefined) return;
    const x = this.spline.value(segment, VELOCITY_HULL, 0);
    const y = this.spline.value(segment, VELOCITY_HULL, 1);
    const stride = Math.sqrt(x * x + y * y);
    if (stride - speed * this.dt <= this.worst) return;
    const violation = stride - speed * this.dt * TANGENT_SHARE;
    this.note(violation, segment, VELOCITY_HULL, [-x / stride, -y / stride, 0], false);
  }

  private checkWalls(segment: number, givenUp: number): void {
    const { walls, comfort } = this.rooms[segment];
    if (walls.length === 0) return;
    const kept = comfort - givenUp;
    // Jerk can hardly move the first samples, so a wall there could only make the problem infeasible.
    for (let sample = segment === 0 ? SAMPLES.length - 1 : 0; sample < SAMPLES.length; sample++) {
      const x = this.spline.value(segment, SAMPLES[sample], 0);
      const y = this.spline.value(segment, SAMPLES[sample], 1);
      const z = this.spline.value(segment, SAMPLES[sample], 2);
      const growth = this.growths.isZero ? 0 : this.growths.at(segment, sample);
      for (const { normal, offset, excused = 0 } of walls) {
        const share = growth === 0 ? 0 : shareToward(this.growth, normal);
        const grown = Math.max(share * growth - excused, 0);
        const depth = offset + (kept > 0 ? kept : 0) + grown - normal[0] * x - normal[1] * y - normal[2] * z;
        if (depth <= this.worst) continue;
        this.note(depth, segment, SAMPLES[sample], normal, kept > 0);
        this.sample = sample;
        if (grown > 0) this.grownShare = share;
      }
    }
  }

  private note(violation: number, segment: number, stencil: Stencil, direction: Vec3, isSoft: boolean): void {
    this.worst = violation;
    this.segment = segment;
    this.stencil = stencil;
    this.direction = direction;
    this.isSoft = isSoft;
    this.grownShare = 0;
  }
}
