import { distance, nearestOnPath, pathAfter, perAxis, type Path, type Vec3 } from "@goshawk/geometry";
import type { Box } from "@goshawk/voxel-map";
import type { FlightSettings } from "../settings/settings.ts";
import type { Situation } from "../trajectory/profile.ts";
import { fenceDetour } from "./fence-detour.ts";
import type { OpenSpace } from "./open-space.ts";
import type { DeadEnd } from "./route.ts";
import { ThetaStar } from "./theta-star.ts";
import { tighten } from "./tighten.ts";
import { BLOCKED, TravelCost } from "./travel-cost.ts";

/** Seconds after which an open route is weighed against a fresh one. It can only have become a little worse by then. */
const SEARCH_PERIOD = 0.15;
/** The search may settle this many regions a second, which takes a fraction of a core; after a long one, the next waits. */
const REGIONS_PER_SECOND = 20_000;
/** Metres that a fresh route must save, or equal ones would take turns. */
const HYSTERESIS = 0.2;

export interface Candidate {
  readonly path: Path;
  /** Expected, s. */
  readonly time: number;
}

/** Keeps the route of least cost over all that the map remembers. */
export class Router {
  readonly cost: TravelCost;
  private readonly search: ThetaStar;
  private kept?: Path | DeadEnd;
  private searchedAt: number = -Infinity;
  private visited?: Box;

  constructor(
    private readonly settings: FlightSettings,
    private readonly space: OpenSpace,
  ) {
    this.cost = new TravelCost(space, settings);
    this.search = new ThetaStar(space, this.cost);
  }

  forget(): void {
    this.kept = undefined;
  }

  /** The route to take, and then the one that it was weighed against, if any. Each starts at the open point nearest to the vehicle. */
  route({ time, start, facing, suspects }: Situation, goal: Vec3): readonly Candidate[] | DeadEnd {
    const { space, cost } = this;
    const [from, to] = [space.nearestOpen(start.position), space.nearestOpen(goal)];
    if (from === undefined || to === undefined)
      return from === undefined ? "start enclosed" : "goal enclosed";
    const box = this.knownBox();
    cost.suspects = suspects;
    cost.prepare(from, start.velocity, facing, box);
    const waited = time - this.searchedAt;
    const isRested = waited >= this.search.expanded / REGIONS_PER_SECOND;
    if (typeof this.kept === "string" && !isRested) return this.kept;
    if (this.kept === undefined || (isRested && waited >= SEARCH_PERIOD)) cost.survey();
    const kept = typeof this.kept === "object" ? this.rejoin(this.kept, from, goal, to) : undefined;
    const keptCost = kept === undefined ? Infinity : cost.of(kept);
    const candidates = kept === undefined ? [] : [{ path: kept, time: (keptCost % BLOCKED) / cost.cruise }];
    if (kept === undefined || (isRested && (keptCost >= BLOCKED || waited >= SEARCH_PERIOD))) {
      this.searchedAt = time;
      const path = this.searchAfresh(box, from, to);
      if (typeof path === "string") return (this.kept = path);
      const freshCost = cost.of(path) % BLOCKED;
      const isBetter = freshCost + HYSTERESIS < keptCost || !this.settings.planner.multiFidelity;
      candidates.splice(isBetter ? 0 : 1, 0, { path, time: freshCost / cost.cruise });
    }
    this.kept = candidates[0].path;
    return candidates;
  }

  /** Where the sliding map has been, as far as the memory reaches. */
  private knownBox(): Box {
    const { window, memory } = this.space.map;
    const { min, max } = this.visited ?? window;
    this.visited = {
      min: perAxis((axis) => Math.max(Math.min(min[axis], window.min[axis]), memory.min[axis])),
      max: perAxis((axis) => Math.min(Math.max(max[axis], window.max[axis]), memory.max[axis])),
    };
    return this.space.around(this.visited);
  }

  private rejoin(previous: Path, from: Vec3, goal: Vec3, to: Vec3): Path {
    const ahead = pathAfter(previous, nearestOnPath(previous.slice(0, 4), from));
    const end = ahead[ahead.length - 1];
    const rest =
      distance(end, goal) < distance(to, goal) + this.space.map.inflation ? ahead.slice(0, -1) : ahead;
    return this.tighten([from, ...rest, to]);
  }

  private searchAfresh(box: Box, from: Vec3, to: Vec3): Path | DeadEnd {
    const { map } = this.space;
    const isBeyond = (point: Vec3): boolean =>
      map.cellAt(point).some((cell, axis) => axis < 2 && (cell < box.min[axis] || cell >= box.max[axis]));
    const detour = isBeyond(to) ? fenceDetour(this.space, from, to) : [to];
    if (detour === undefined) return "goal enclosed";
    const [target, ...onward] = detour.slice(detour.findIndex(isBeyond));
    const found = this.search.search(box, from, target, this.settings.planner.searchBudget);
    if (typeof found === "string") return found;
    const isWhole = distance(found[found.length - 1], target) === 0;
    return this.tighten(this.tighten([...found, ...(isWhole ? [] : [target]), ...onward]));
  }

  private tighten(path: Path): Path {
    return tighten(this.cost, path, this.space.map.voxel, this.settings.camera.range);
  }
}
