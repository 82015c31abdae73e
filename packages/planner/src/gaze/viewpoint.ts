import type { Surroundings } from "@goshawk/collision";
import { clamp, distance, pointAlong, subtract, type Path, type Vec3 } from "@goshawk/geometry";
import { endPosition } from "@goshawk/primitives";
import { findFrontier, type Frontier } from "./frontier.ts";
import { marginsOf, visibleSlope } from "../safety/margins.ts";
import type { Situation } from "../trajectory/profile.ts";
import { UNAMENDED, type Amendments, type SearchSpace } from "../route/jps/search-space.ts";
import type { FlightSettings } from "../settings/settings.ts";

/** Moving less than this, in metres or in seconds at the velocity limit, is being stuck. */
const STUCK_METRES = 0.15;
const STUCK_CRUISE_SECONDS = 0.3;
/** Seconds for a frame to be taken and fused, after the turn to look. */
const LOOK_SECONDS = 0.6;
/** A vantage puts the way ahead this far up the camera's view. */
const SLOPE_SHARE = 0.7;
const VANTAGE_DISTANCE: readonly [number, number] = [1.5, 6];
const VANTAGE_BEARINGS = 16;
const PATH_AHEAD = 3;
const SAME_PLACE = 0.7;
const MOST_SHUNNED = 48;

/**
 * Gets a vehicle going again when turning to look has not. First it backs off to a vantage, from which the camera
 * sees what is too steep to see from close by. If it sticks in the same place again, the search shuns that place.
 */
export class Lookout {
  /** Where to go before carrying on to the goal. */
  vantage?: Vec3;
  amendments: Amendments = UNAMENDED;
  private anchor?: { readonly position: Vec3; readonly time: number };
  private backedOffAt: Vec3[] = [];

  constructor(
    private readonly settings: FlightSettings,
    private readonly surroundings: Surroundings,
  ) {}

  reset(): void {
    this.resume();
    this.amendments = UNAMENDED;
    this.backedOffAt = [];
  }

  /** Ends a visit to a vantage. */
  resume(): void {
    this.vantage = this.anchor = undefined;
  }

  /** A primitive can slip through a gap that is closed on the grid. The way back through it is still open. */
  reopen(trail: readonly Vec3[]): void {
    this.amendments = { ...this.amendments, opened: trail };
  }

  watch(situation: Situation, path: Path, frontier: Frontier, space: SearchSpace): void {
    if (!this.isStuck(situation) && !(this.vantage === undefined && this.isTooSteep(path, frontier))) return;
    const [position] = path;
    const wasAway = this.vantage !== undefined;
    this.resume();
    if (wasAway) return;
    const obstruction = frontier.length < PATH_AHEAD ? frontier.blocker : undefined;
    if (!this.backedOffAt.some((place) => distance(place, position) < SAME_PLACE)) {
      this.backedOffAt = [...this.backedOffAt.slice(-MOST_SHUNNED), position];
      this.vantage = this.findVantage(space, path, obstruction ?? position);
      if (this.vantage !== undefined) return;
    }
    const shun =
      obstruction ?? pointAlong(path, marginsOf(this.settings).path + this.settings.planner.voxel).point;
    const { shunned, opened } = this.amendments;
    this.amendments = { shunned: [...shunned.slice(1 - MOST_SHUNNED), shun], opened };
  }

  /** Whether the way on is about to enter unknown space above or below the view. No wait would reveal that. */
  private isTooSteep(path: Path, { length, blocker }: Frontier): boolean {
    const [position] = path;
    const isOutOfView = (point: Vec3): boolean => {
      const [x, y, z] = subtract(point, position);
      return Math.abs(z) > visibleSlope(this.settings, z) * Math.hypot(x, y);
    };
    const isHeldUp = blocker !== undefined && length < marginsOf(this.settings).ball && isOutOfView(blocker);
    return isHeldUp && isOutOfView(pointAlong(path, PATH_AHEAD).point);
  }

  private isStuck({ time, start, committed }: Situation): boolean {
    const { limits, yawRate } = this.settings.vehicle;
    const tolerance = Math.min(STUCK_METRES, STUCK_CRUISE_SECONDS * Math.min(...limits.velocity));
    const { anchor } = this;
    if (
      anchor === undefined ||
      [start.position, endPosition(committed)].some((point) => distance(point, anchor.position) > tolerance)
    ) {
      this.anchor = { position: start.position, time };
      return false;
    }
    return time - anchor.time > Math.PI / yawRate + LOOK_SECONDS;
  }

  /** An open point at the right distance from `subject`; the more of the way there is seen, the better. */
  private findVantage(space: SearchSpace, path: Path, subject: Vec3): Vec3 | undefined {
    const [position] = path;
    const { ball } = marginsOf(this.settings);
    const climb = pointAlong(path, VANTAGE_DISTANCE[1]).point[2] - position[2];
    const rise = Math.abs(climb) + ball;
    const slope = SLOPE_SHARE * visibleSlope(this.settings, climb);
    const farthest = Math.min(VANTAGE_DISTANCE[1], SLOPE_SHARE * this.settings.camera.range);
    const ideal = clamp(rise / slope, VANTAGE_DISTANCE[0], farthest);
    for (let range = ideal; range > ball; range *= 0.7) {
      // What the way back cannot climb is climbed on the way out.
      const perLeg = slope * range;
      const height =
        position[2] + Math.sign(climb) * clamp(rise - perLeg, 0, Math.min(perLeg / 2, Math.abs(climb)));
      const candidates = Array.from({ length: VANTAGE_BEARINGS }, (_, turn): Vec3 => {
        const angle = (2 * Math.PI * turn) / VANTAGE_BEARINGS;
        return [subject[0] + range * Math.cos(angle), subject[1] + range * Math.sin(angle), height];
      }).filter(
        (point) =>
          distance(position, point) > SAME_PLACE &&
          space.sees(space.nearestOpen(position) ?? position, point),
      );
      const seen = candidates.map(
        (point) => findFrontier(this.surroundings, [position, point], ball, range).length,
      );
      if (candidates.length > 0) return candidates[seen.indexOf(Math.max(...seen))];
    }
    return undefined;
  }
}
