import {
  distance,
  nearestOnPath,
  pathAfter,
  pathBefore,
  pathLength,
  type Path,
  type Vec3,
} from "@goshawk/geometry";
import { JumpPointSearch } from "@goshawk/jps";
import type { Box, VoxelMap } from "@goshawk/voxel-map";
import { connect } from "./connect.ts";
import { crossesMemory, findExit } from "./jps/projection.ts";
import { lengthOf, type DeadEnd, type Route, type Way } from "./route.ts";
import { hull, searchBox, snapped } from "./jps/search-boxes.ts";
import { SearchSpace, type Amendments, type PathResult } from "./jps/search-space.ts";
import type { FlightSettings } from "../settings/settings.ts";
import type { StageTimer } from "../report/stage-timer.ts";
import { WaryRouter } from "./wary-router.ts";

/** A path that is this much longer than expected suggests that a better one leaves the map elsewhere. */
const DETOUR_FACTOR = 1.25;
const DETOUR_METRES = 3;
/** A guide that is within this many metres of the straight line's length has done its job. */
const STRAIGHT_AGAIN = 0.5;

/**
 * Projects the terminal goal into the map and searches a path to it. The projection follows a guide: the straight
 * line, or, once that has failed and the map has a memory, a path around all the obstacles that it remembers.
 */
export class Router {
  private readonly plain: SearchSpace;
  private readonly wide: SearchSpace;
  private readonly wary?: WaryRouter;
  private readonly hasMemory: boolean;
  private guide?: Path;
  /** Metres that the way has grown since the memory was last searched. */
  private growth: number = 0;
  private visited?: Box;

  constructor(
    private readonly settings: FlightSettings,
    private readonly map: VoxelMap,
    private readonly timer: StageTimer,
    private readonly isAgile: boolean,
  ) {
    const jps = new JumpPointSearch();
    const newSpace = (): SearchSpace => new SearchSpace(map, jps, settings);
    this.plain = newSpace();
    this.wide = newSpace();
    this.wary = isAgile ? new WaryRouter(map, newSpace()) : undefined;
    this.hasMemory = map.memory.max[0] - map.memory.min[0] > map.window.max[0] - map.window.min[0];
  }

  forgetGuide(): void {
    this.guide = undefined;
  }

  route(start: Vec3, goal: Vec3, amendments: Amendments): Route | DeadEnd {
    const { map, timer } = this;
    const box = searchBox(map, map.window, this.settings.planner.altitude);
    const guided = timer.measure("goal", () => this.split(box, this.guideFrom(start, goal)));
    this.visited = hull(this.visited ?? map.window, map.window);
    return timer.measure("search", () => {
      const isGuideOpen =
        !this.hasMemory || (this.growth < DETOUR_METRES && !crossesMemory(map, guided.beyond));
      const thorough = (): Route | DeadEnd =>
        (isGuideOpen ? this.routePlainly(box, guided, amendments) : undefined) ??
        this.reroute(box, start, goal, amendments);
      if (this.wary === undefined) return thorough();
      const wary = isGuideOpen
        ? this.wary.route(box, guided, this.guide === undefined, amendments)
        : undefined;
      const route = this.wary.choose(guided, wary, thorough);
      if (typeof route !== "string" && route.exits.length > 0) this.adopt(route, guided);
      return route;
    });
  }

  /** G slides along the guide as the map moves. A guide that the path has left could draw the vehicle to and fro for ever. */
  private adopt(route: Route, guided: Way): void {
    if (this.guide === undefined) return;
    this.guide = [...route.path, ...route.beyond.slice(route.beyond.length > 1 ? 1 : 0)];
    this.growth = Math.max(this.growth + lengthOf(route) - lengthOf(guided), 0);
  }

  /** Undefined if the memory should be searched instead. */
  private routePlainly(
    box: Box,
    { path: near, beyond }: Way,
    amendments: Amendments,
  ): Route | DeadEnd | undefined {
    const space = this.plain.load(box, amendments);
    const found = connect(space, near[0], beyond[0], this.isAgile);
    const isDirect =
      found.status === "found" &&
      pathLength(found.path ?? []) <= DETOUR_FACTOR * pathLength(near) + DETOUR_METRES;
    if (this.hasMemory && !isDirect) return undefined;
    return found.path === undefined
      ? diagnose(space, near[0], found)
      : { path: found.path, beyond, exits: [beyond[0]], space };
  }

  private guideFrom(start: Vec3, goal: Vec3): Path {
    if (this.guide === undefined) return [start, goal];
    const ahead = [start, ...pathAfter(this.guide, nearestOnPath(this.guide, start)).slice(1)];
    if (pathLength(ahead) < distance(start, goal) + STRAIGHT_AGAIN) this.guide = undefined;
    return ahead;
  }

  private split(box: Box, guide: Path): Way {
    const exit = findExit(this.map, box, guide);
    if (exit === undefined) return { path: guide, beyond: guide.slice(-1) };
    return { path: pathBefore(guide, exit), beyond: pathAfter(guide, exit) };
  }

  private reroute(local: Box, start: Vec3, goal: Vec3, amendments: Amendments): Route | DeadEnd {
    const { map } = this;
    this.growth = 0;
    const goalCell = map.cellAt(goal);
    const wanted = hull(this.visited ?? map.window, { min: goalCell, max: goalCell });
    const box = searchBox(map, snapped(wanted, map.memory), this.settings.planner.altitude);
    const space = this.wide.load(box, amendments);
    const exit = findExit(map, box, [start, goal]);
    const found = connect(space, start, exit?.point ?? goal, true);
    if (found.path === undefined) return diagnose(space, start, found);
    if (found.status !== "found" && pathLength(found.path) < DETOUR_METRES) return "search budget";
    this.guide = [...found.path, goal];
    const { path: near, beyond } = this.split(local, found.path);
    const endsInside = exit === undefined && found.status === "found" && beyond.length === 1;
    return { path: near, beyond: endsInside ? [goal] : [...beyond, goal], exits: [], space };
  }
}

function diagnose(space: SearchSpace, start: Vec3, { status }: PathResult): DeadEnd {
  if (status !== "unreachable") return status === "start-blocked" ? "start enclosed" : "goal enclosed";
  return connect(space, start, space.corner, false).status === "unreachable"
    ? "start enclosed"
    : "goal enclosed";
}
