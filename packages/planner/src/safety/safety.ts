import { findCollision, leastClearance, SWEEP_PADDING, type Surroundings } from "@goshawk/collision";
import { cross, norm, normalize, scale, type Vec3 } from "@goshawk/geometry";
import { JerkPrimitiveSolver, KNOT_STRIDE, stateAt, type State, type Trajectory } from "@goshawk/primitives";
import { Geofence } from "./geofence.ts";
import { limitsOf, marginsOf, scaleGrowth } from "./margins.ts";
import type { Rejection } from "../report/report.ts";
import type { FlightSettings } from "../settings/settings.ts";
import { Traffic } from "./traffic.ts";
import type { Mover } from "@goshawk/tracker";
import type { StageTimer } from "../report/stage-timer.ts";

/** Metres by which a trajectory may leave the altitude band, so that a goal on its edge can be reached. */
const BAND_TOLERANCE = 0.01;
/** Metres by which one that is leaving the fence may first come nearer to it. */
const FENCE_SLACK = 0.001;
const SAMPLES_PER_PIECE = 8;
/** Sideways swerves to try in an emergency, in radii of the ball. */
const SWERVES: readonly number[] = [0.25, -0.25, 0.6, -0.6, 1.2, -1.2, 2.4, -2.4];

/** Voxels overstate obstacles, so only a clearance below this share of the body's radius is a sure hit. */
const SURE_HIT = 0.5;

/** The sweep pads a growing margin too, and a trajectory that has passed is held to this share of the growth. */
const LENIENCE = 0.9;

/** The one gate through which every trajectory passes before it is flown. */
export class Safety {
  readonly traffic: Traffic;
  /** How far from the movers a new trajectory must keep: the safe distance, or as far as the committed one does. */
  private leastFromMovers: number = 0;
  private readonly ball: number;
  private readonly fence: Geofence;
  private readonly solver: JerkPrimitiveSolver;

  constructor(
    private readonly settings: FlightSettings,
    private readonly surroundings: Surroundings,
    private readonly timer: StageTimer,
  ) {
    this.ball = marginsOf(settings).ball;
    this.traffic = new Traffic(settings);
    this.fence = new Geofence(settings.planner);
    this.solver = new JerkPrimitiveSolver(limitsOf(settings));
  }

  /** Call it first in each replan. */
  watch(movers: readonly Mover[], committed: Trajectory, time: number): void {
    this.traffic.update(movers, time);
    this.leastFromMovers = Math.min(this.traffic.clearanceOf(committed), this.traffic.distance);
  }

  /** Why a new trajectory must not be flown; undefined if it may be. */
  objection(trajectory: Trajectory): Rejection["cause"] | undefined {
    return this.timer.measure(
      "collision",
      () =>
        this.findTrespass(trajectory) ??
        (this.traffic.clearanceOf(trajectory) < this.leastFromMovers ? "mover" : undefined) ??
        findCollision(this.surroundings, trajectory, this.ball, undefined, this.settings.vehicle.marginGrowth)
          ?.hazard,
    );
  }

  /** Whether new data blocks a trajectory that passed. Without the padding, other samples cannot fail it by themselves. */
  isBlocked(committed: Trajectory, from: number): boolean {
    const lenient = scaleGrowth(this.settings.vehicle.marginGrowth, LENIENCE);
    return this.timer.measure(
      "collision",
      () =>
        findCollision(this.surroundings, committed, this.ball / SWEEP_PADDING, from, lenient) !== undefined,
    );
  }

  /**
   * The stop that keeps farthest from every hazard; undefined if none beats the committed trajectory.
   * If all of them surely hit, it is the plain stop, which hits slowest.
   */
  bestStop(committed: Trajectory, time: number): Trajectory | undefined {
    const start = stateAt(committed, time);
    const stops = this.timer.measure("primitive", () =>
      this.swerves(start).map((sideways) => this.solver.stop(start, time, sideways)),
    );
    const rooms = [committed, ...stops].map((stop) =>
      stop === undefined ? 0 : Math.min(this.room(stop, time), this.traffic.clearanceOf(stop)),
    );
    const most = Math.max(...rooms);
    return most < SURE_HIT * this.settings.vehicle.radius
      ? stops[0]
      : [undefined, ...stops][rooms.indexOf(most)];
  }

  private room(trajectory: Trajectory, from: number): number {
    return this.timer.measure("collision", () =>
      leastClearance(
        this.surroundings,
        trajectory,
        this.ball * SWEEP_PADDING,
        from,
        this.settings.vehicle.marginGrowth,
      ),
    );
  }

  private swerves({ velocity }: State): Vec3[] {
    const level = cross([0, 0, 1], velocity);
    const left: Vec3 = norm(level) > 0 ? normalize(level) : [0, 1, 0];
    return [0, ...SWERVES].map((radii) => scale(left, radii * this.ball));
  }

  /** A trajectory that starts outside the band, or too near the fence, may stay as far out, and no farther. */
  private findTrespass({ knots }: Trajectory): "altitude" | "geofence" | undefined {
    const { fence } = this;
    const [low, high] = this.settings.planner.altitude;
    const floor = Math.min(low - BAND_TOLERANCE, knots[3]);
    const ceiling = Math.max(high + BAND_TOLERANCE, knots[3]);
    const least = Math.min(this.settings.vehicle.margin, fence.clearance(knots[1], knots[2]) - FENCE_SLACK);
    const [last, point] = [knots.slice(1, 4), new Float64Array(3)];
    for (let row = 0; row + KNOT_STRIDE < knots.length; row += KNOT_STRIDE) {
      for (let sample = 1; sample <= SAMPLES_PER_PIECE; sample++) {
        const t = ((knots[row + KNOT_STRIDE] - knots[row]) * sample) / SAMPLES_PER_PIECE;
        for (let axis = 0, p = row + 1; axis < 3; axis++, p++)
          point[axis] = knots[p] + t * (knots[p + 3] + t * (knots[p + 6] / 2 + (t * knots[p + 9]) / 6));
        if (point[2] < floor || point[2] > ceiling) return "altitude";
        if (fence.isBoundless) continue;
        const isKept =
          least < 0 ? fence.clearance(point[0], point[1]) >= least : fence.gapAlong(last, point) > least;
        if (!isKept) return "geofence";
        last.set(point);
      }
    }
    return undefined;
  }
}
