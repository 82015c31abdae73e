import type { Wall } from "@goshawk/collision";
import { add, clamp, dot, norm, normalize, perAxis, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { endTime, stateAt, type Trajectory } from "@goshawk/primitives";
import { predict, type Mover } from "@goshawk/tracker";
import type { Settings } from "../settings/settings.ts";
import { marginsOf } from "./margins.ts";

/** A region grows for this long, s. Whatever a mover does later, a later replan answers. */
const REACTION = 0.6;
/** And by no more than this, m: a track that is less sure would close every way. */
const MOST_GROWTH = 0.35;
/** A stop must stay clear for this long, s, which leaves time to set off again. */
const STOP_HOLD = 0.4;
/** Between the samples of a trajectory, s. */
const STEP = 0.02;

/** The box that a mover is taken to be in: it moves on straight, and swells by one deviation and the acceleration allowed for. */
export class Region {
  readonly centre: Vec3;
  readonly velocity: Vec3;
  private readonly size: Vec3;
  private readonly swelling: Vec3;

  /** Times are counted from `now`. */
  constructor(mover: Mover, now: number) {
    const [first, last] = [now, now + REACTION].map((time) => predict(mover, time, 1));
    const capped = (half: Vec3): Vec3 =>
      perAxis((axis) => Math.min(half[axis], mover.halfSize[axis] + MOST_GROWTH));
    this.centre = first.centre;
    this.velocity = mover.velocity;
    this.size = capped(first.halfSize);
    this.swelling = subtract(capped(last.halfSize), this.size);
  }

  distanceTo(x: number, y: number, z: number, ahead: number): number {
    return Math.sqrt(
      this.beyond(0, x, ahead) ** 2 + this.beyond(1, y, ahead) ** 2 + this.beyond(2, z, ahead) ** 2,
    );
  }

  /** The plane that touches it on the side of a point. From inside, the way out is level. */
  wallToward(point: Vec3, ahead: number): Wall {
    const offset = subtract(point, add(this.centre, scale(this.velocity, ahead)));
    const gap = perAxis((axis) => Math.sign(offset[axis]) * this.beyond(axis, point[axis], ahead));
    const normal = normalize(norm(gap) > 0 ? gap : [offset[0] || 1, offset[1], 0]);
    const extent = perAxis((axis) => Math.sign(normal[axis]) * this.halfSize(axis, ahead));
    return { normal, distance: dot(normal, subtract(offset, extent)) };
  }

  private halfSize(axis: number, ahead: number): number {
    return this.size[axis] + this.swelling[axis] * clamp(ahead / REACTION, 0, 1);
  }

  private beyond(axis: number, value: number, ahead: number): number {
    return Math.max(
      Math.abs(value - this.centre[axis] - ahead * this.velocity[axis]) - this.halfSize(axis, ahead),
      0,
    );
  }
}

/** Where the movers may be, as of one replan. */
export class Traffic {
  regions: readonly Region[] = [];
  /** From the vehicle's centre to any region, m. */
  readonly distance: number;
  private now: number = 0;

  constructor(settings: Settings) {
    this.distance = marginsOf(settings).ball + settings.vehicle.moverMargin;
  }

  update(movers: readonly Mover[], now: number): void {
    this.now = now;
    this.regions = movers.map((mover) => new Region(mover, now));
  }

  /** The least distance from a trajectory, and from its stop for a while, to a region at that moment. */
  clearanceOf(trajectory: Trajectory): number {
    const { now, regions } = this;
    const last = Math.max(endTime(trajectory) - now, 0) + STOP_HOLD;
    let least = Infinity;
    for (let ahead = 0; regions.length > 0 && ahead < last + STEP; ahead += STEP) {
      const [x, y, z] = stateAt(trajectory, now + ahead).position;
      for (const region of regions) least = Math.min(least, region.distanceTo(x, y, z, ahead));
    }
    return least;
  }

  /** For a piece of trajectory around a point, `span` seconds long: a plane for each region that comes within `reach` of keeping the distance. */
  wallsAround(point: Vec3, ahead: number, span: number, isLast: boolean, reach: number): Wall[] {
    return this.regions.flatMap((region) => {
      const { normal, distance } = region.wallToward(point, ahead);
      const closing = dot(normal, region.velocity);
      const gap =
        distance -
        (Math.abs(closing) * span) / 2 -
        (isLast ? Math.max(closing, 0) * STOP_HOLD : 0) -
        this.distance;
      return gap < reach ? [{ normal, distance: gap }] : [];
    });
  }
}
