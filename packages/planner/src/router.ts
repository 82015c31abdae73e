import {
  add,
  distance,
  nearestOnPath,
  pathAfter,
  pathBefore,
  pathLength,
  quaternionFromEuler,
  rotate,
  subtract,
} from "@goshawk/geometry";
import type { Path, Vec3 } from "@goshawk/geometry";
import { JumpPointSearch } from "@goshawk/jps";
import type { Box, VoxelMap } from "@goshawk/voxel-map";
import { connect } from "./connect.ts";
import { crossesMemory, findExit } from "./projection.ts";
import { hull, searchBox, slab, snapped } from "./search-boxes.ts";
import { SearchSpace, type PathResult } from "./search-space.ts";
import type { FlightSettings } from "./settings.ts";
import { Shadows } from "./shadows.ts";
import type { StageTimer } from "./stage-timer.ts";

export interface Route {
  /** JPS₁, from A to G. */
  readonly path: Path;
  /** From G on to the terminal goal; just one point if the flight ends at G. */
  readonly beyond: Path;
  /** Every point that G could have been. Empty if the way beyond the map is new, so that earlier paths lead elsewhere. */
  readonly exits: readonly Vec3[];
  /** Where the path was found. */
  readonly space: SearchSpace;
}

type Way = Pick<Route, "path" | "beyond">;

export type DeadEnd = "start enclosed" | "goal enclosed" | "search budget";

/** A path that is this much longer than expected suggests that a better one leaves the map elsewhere. */
const DETOUR_FACTOR = 1.25;
const DETOUR_METRES = 3;
/** A guide that is within this many metres of the straight line's length has done its job. */
const STRAIGHT_AGAIN = 0.5;
/** Metres that keeping out of the shadows may add without a second thought, and at most. */
const CHEAP_WARINESS = 1;
const DEAR_WARINESS = 3;
/** Radians to either side of the straight line at which G is also tried. */
const FAN = 0.25;

/**
 * Projects the terminal goal into the map and searches a path to it. The projection follows a guide: the straight
 * line, or, once that has failed and the map has a memory, a path around all the obstacles that it remembers.
 */
export class Router {
  private readonly plain: SearchSpace;
  /** Only the heights from A to G, with the obstacles' shadows blocked. It is tried first, and is far quicker. */
  private readonly wary: SearchSpace;
  private readonly wide: SearchSpace;
  private readonly shadows: Shadows;
  private readonly hasMemory: boolean;
  private guide?: Path;
  private visited?: Box;
  private wasWary: boolean = true;

  constructor(
    private readonly settings: FlightSettings,
    private readonly map: VoxelMap,
    private readonly timer: StageTimer,
    private readonly isAgile: boolean,
  ) {
    const jps = new JumpPointSearch();
    [this.plain, this.wary, this.wide] = [0, 1, 2].map(
      () => new SearchSpace(map, jps, settings.planner.searchBudget),
    );
    this.shadows = new Shadows(map);
    this.hasMemory = map.memory.max[0] - map.memory.min[0] > map.window.max[0] - map.window.min[0];
  }

  forgetGuide(): void {
    this.guide = undefined;
  }

  route(start: Vec3, goal: Vec3, shunned: readonly Vec3[]): Route | DeadEnd {
    const { map, timer } = this;
    const box = searchBox(map, map.window, this.settings.planner.altitude);
    const guided = timer.measure("goal", () => this.split(box, this.guideFrom(start, goal)));
    this.visited = hull(this.visited ?? map.window, map.window);
    return timer.measure("search", () => {
      const isGuideOpen = !this.hasMemory || !crossesMemory(map, guided.beyond);
      const wary = this.isAgile && isGuideOpen ? this.routeWarily(box, guided, shunned) : undefined;
      const route =
        wary !== undefined && lengthOf(wary) <= lengthOf(guided) + CHEAP_WARINESS
          ? wary
          : this.prefer(
              wary,
              (isGuideOpen ? this.routePlainly(box, guided, shunned) : undefined) ??
                this.reroute(box, start, goal, shunned),
            );
      this.wasWary = route === wary;
      return route;
    });
  }

  /** Once given up, wariness must be cheap to be taken up again, or the vehicle would dither between the two. */
  private prefer(wary: Route | undefined, plain: Route | DeadEnd): Route | DeadEnd {
    if (wary === undefined || typeof plain === "string") return wary ?? plain;
    return lengthOf(wary) <= lengthOf(plain) + (this.wasWary ? DEAR_WARINESS : CHEAP_WARINESS) ? wary : plain;
  }

  /** Undefined if the memory should be searched instead. */
  private routePlainly(
    box: Box,
    { path: near, beyond }: Way,
    shunned: readonly Vec3[],
  ): Route | DeadEnd | undefined {
    const space = this.plain.load(box, shunned);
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

  private routeWarily(box: Box, { path: [start], beyond }: Way, shunned: readonly Vec3[]): Route | undefined {
    const [exit, ...onward] = beyond;
    const [layer, exitLayer] = [start, exit].map((point) => this.map.cellAt(point)[2]);
    const shadows = (): Shadows => this.shadows.cast(box, layer);
    const space = this.wary.load(slab(box, layer, exitLayer), shunned, shadows);
    if (onward.length === 0 && !space.isOpen(exit)) return undefined;
    const exits =
      onward.length === 1 && this.guide === undefined ? [exit, ...this.fan(box, start, onward[0])] : [exit];
    let best: Route | undefined;
    let least = Infinity;
    for (const end of exits) {
      if (pathLength([start, end, ...onward]) >= least) continue;
      const { status, path } = connect(space, start, end, true);
      const length = status === "found" && path !== undefined ? pathLength([...path, ...onward]) : Infinity;
      if (path !== undefined && length < least)
        [best, least] = [{ path, beyond: [end, ...onward], exits, space }, length];
    }
    return best;
  }

  /** One G draws every path back to the straight line, although the goal is far and it could as well pass beside. */
  private fan(box: Box, start: Vec3, goal: Vec3): Vec3[] {
    return [-FAN, FAN]
      .map((angle) => add(start, rotate(quaternionFromEuler(0, 0, angle), subtract(goal, start))))
      .flatMap((aside) => findExit(this.map, box, [start, aside]) ?? [])
      .map(({ point }) => point)
      .filter((exit) => !crossesMemory(this.map, [exit, goal]));
  }

  private reroute(local: Box, start: Vec3, goal: Vec3, shunned: readonly Vec3[]): Route | DeadEnd {
    const { map } = this;
    const goalCell = map.cellAt(goal);
    const wanted = hull(this.visited ?? map.window, { min: goalCell, max: goalCell });
    const box = searchBox(map, snapped(wanted, map.memory), this.settings.planner.altitude);
    const space = this.wide.load(box, shunned);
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

function lengthOf({ path, beyond }: Way): number {
  return pathLength([...path, ...beyond.slice(1)]);
}

function diagnose(space: SearchSpace, start: Vec3, { status }: PathResult): DeadEnd {
  if (status !== "unreachable") return status === "start-blocked" ? "start enclosed" : "goal enclosed";
  return connect(space, start, space.corner, false).status === "unreachable"
    ? "start enclosed"
    : "goal enclosed";
}
