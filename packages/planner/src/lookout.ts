import type { Surroundings } from "@goshawk/collision";
import { clamp, distance, pointAlong, type Path, type Vec3 } from "@goshawk/geometry";
import { endPosition } from "@goshawk/primitives";
import { findFrontier, type Frontier } from "./frontier.ts";
import { marginsOf, visibleSlope } from "./margins.ts";
import type { Situation } from "./profile.ts";
import type { SearchSpace } from "./search-space.ts";
import type { FlightSettings } from "./settings.ts";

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
  /** Replaced, never changed, so that a change shows by identity. */
  shunned: readonly Vec3[] = [];
  private anchor?: { readonly position: Vec3; readonly time: number };
  private backedOffAt: Vec3[] = [];

  constructor(
    private readonly settings: FlightSettings,
    private readonly surroundings: Surroundings,
  ) {}

  reset(): void {
    this.resume();
    this.shunned = [];
    this.backedOffAt = [];
  }

  /** Ends a visit to a vantage. */
  resume(): void {
    this.vantage = this.anchor = undefined;
  }

  watch(situation: Situation, path: Path, frontier: Frontier, space: SearchSpace): void {
    if (!this.isStuck(situation)) return;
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
    this.shunned = [...this.shunned.slice(1 - MOST_SHUNNED), shun];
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

  /** A level, open point at the right distance from `subject`; the more of the way there is seen, the better. */
  private findVantage(space: SearchSpace, path: Path, subject: Vec3): Vec3 | undefined {
    const [position] = path;
    const { ball } = marginsOf(this.settings);
    const rise = Math.abs(pointAlong(path, PATH_AHEAD).point[2] - position[2]) + ball;
    const farthest = Math.min(VANTAGE_DISTANCE[1], SLOPE_SHARE * this.settings.camera.range);
    const ideal = clamp(rise / (SLOPE_SHARE * visibleSlope(this.settings)), VANTAGE_DISTANCE[0], farthest);
    for (let range = ideal; range > ball; range *= 0.7) {
      const candidates = Array.from({ length: VANTAGE_BEARINGS }, (_, turn): Vec3 => {
        const angle = (2 * Math.PI * turn) / VANTAGE_BEARINGS;
        return [subject[0] + range * Math.cos(angle), subject[1] + range * Math.sin(angle), position[2]];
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
