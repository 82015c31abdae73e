import { nearestOnPath, pathAfter, pathBefore, pathLength, type Path, type Vec3 } from "@goshawk/geometry";
import { JumpPointSearch } from "@goshawk/jps";
import type { Box, Cell, VoxelMap } from "@goshawk/voxel-map";
import { crossesMemory, findExit } from "./projection.ts";
import type { FlightSettings } from "./settings.ts";
import { SearchSpace, type PathResult } from "./search-space.ts";
import type { StageTimer } from "./stage-timer.ts";
import { straighten } from "./straighten.ts";

export interface Route {
  /** JPS₁, from A to G. */
  readonly path: Path;
  /** From G on to the terminal goal; just G if that is where the flight ends. */
  readonly beyond: Path;
  /** Whether the way beyond the map was chosen anew, so that earlier paths lead elsewhere. */
  readonly isNew: boolean;
}

export type DeadEnd = "start enclosed" | "goal enclosed" | "search budget";

/** A path that is this much longer than expected suggests that a better one leaves the map elsewhere. */
const DETOUR_FACTOR = 1.25;
const DETOUR_METRES = 3;

/**
 * Projects the terminal goal into the map and searches a path to it. The projection follows a guide: the straight
 * line, or, once that has failed and the map has a memory, a path around all the obstacles that it remembers.
 */
export class Router {
  /** The sliding map within the altitude band, and a rim around it. */
  readonly space: SearchSpace;
  private readonly wide: SearchSpace;
  private readonly hasMemory: boolean;
  private readonly rim: number;
  private guide?: Path;
  private visited?: Box;
  private loaded?: { readonly version: number; readonly shunned: readonly Vec3[] };

  constructor(
    private readonly settings: FlightSettings,
    private readonly map: VoxelMap,
    private readonly timer: StageTimer,
    private readonly isAnyAngle: boolean,
  ) {
    const jps = new JumpPointSearch();
    this.space = new SearchSpace(map, jps, settings.planner.searchBudget);
    this.wide = new SearchSpace(map, jps, settings.planner.searchBudget);
    this.hasMemory = map.memory.max[0] - map.memory.min[0] > map.window.max[0] - map.window.min[0];
    this.rim = Math.ceil(map.inflation / map.voxel) + 1;
  }

  forgetGuide(): void {
    this.guide = undefined;
  }

  route(start: Vec3, goal: Vec3, shunned: readonly Vec3[]): Route | DeadEnd {
    this.timer.measure("search", () => this.refresh(shunned));
    const guide =
      this.guide === undefined
        ? [start, goal]
        : [start, ...pathAfter(this.guide, nearestOnPath(this.guide, start)).slice(1)];
    const { near, beyond } = this.timer.measure("goal", () => this.split(guide));
    return this.timer.measure("search", () => {
      const local = this.connect(this.space, start, beyond[0]);
      if (this.hasMemory) {
        const isDirect =
          local.status === "found" &&
          pathLength(local.path ?? []) <= DETOUR_FACTOR * pathLength(near) + DETOUR_METRES;
        if (!isDirect || crossesMemory(this.map, beyond)) return this.reroute(start, goal, shunned);
      }
      return local.path === undefined
        ? this.diagnose(this.space, start, local)
        : { path: local.path, beyond, isNew: false };
    });
  }

  private refresh(shunned: readonly Vec3[]): void {
    const { version, window } = this.map;
    if (this.loaded?.version === version && this.loaded.shunned === shunned) return;
    this.loaded = { version, shunned };
    this.visited = hull(this.visited ?? window, window);
    this.space.load(this.withRim(window), shunned);
  }

  /** Outside the map all is unknown, so the rim lets a path go round whatever reaches the map's edge. */
  private withRim({ min, max }: Box): Box {
    const { altitude, voxel } = this.settings.planner;
    const lowest = Math.max(Math.ceil(altitude[0] / voxel - 0.5), min[2] - 1);
    const highest = Math.min(Math.floor(altitude[1] / voxel - 0.5), max[2]);
    return {
      min: [min[0] - this.rim, min[1] - this.rim, lowest],
      max: [max[0] + this.rim, max[1] + this.rim, Math.max(highest, lowest) + 1],
    };
  }

  private split(guide: Path): { readonly near: Path; readonly beyond: Path } {
    const exit = findExit(this.space, guide, this.map.voxel);
    if (exit === undefined) return { near: guide, beyond: guide.slice(-1) };
    return { near: pathBefore(guide, exit), beyond: pathAfter(guide, exit) };
  }

  /** An end inside an inflated obstacle is moved to the nearest open cell; the path still starts at `start`. */
  private connect(space: SearchSpace, start: Vec3, end: Vec3): PathResult {
    const from = space.nearestOpen(start);
    const to = space.nearestOpen(end);
    if (from === undefined || to === undefined)
      return { status: from === undefined ? "start-blocked" : "goal-blocked" };
    const { status, path }: PathResult =
      this.isAnyAngle && space.sees(from, to)
        ? { status: "found", path: [from, to] }
        : space.search(from, to);
    if (path === undefined) return { status };
    const shaped = this.isAnyAngle ? straighten(space, path) : path;
    return { status, path: [start, ...shaped.slice(shaped.length > 1 ? 1 : 0)] };
  }

  private reroute(start: Vec3, goal: Vec3, shunned: readonly Vec3[]): Route | DeadEnd {
    const { memory, window } = this.map;
    const goalCell = this.map.cellAt(goal);
    const wanted = hull(this.visited ?? window, { min: goalCell, max: goalCell });
    this.wide.load(this.withRim(snapped(wanted, memory)), shunned);
    const exit = findExit(this.wide, [start, goal], this.map.voxel);
    const found = this.connect(this.wide, start, exit?.point ?? goal);
    if (found.path === undefined) return this.diagnose(this.wide, start, found);
    if (found.status !== "found" && pathLength(found.path) < DETOUR_METRES) return "search budget";
    this.guide = [...found.path, goal];
    const { near, beyond } = this.split(found.path);
    return {
      path: near,
      beyond:
        exit === undefined && found.status === "found" && beyond.length === 1 ? [goal] : [...beyond, goal],
      isNew: true,
    };
  }

  private diagnose(space: SearchSpace, start: Vec3, { status }: PathResult): DeadEnd {
    if (status !== "unreachable") return status === "start-blocked" ? "start enclosed" : "goal enclosed";
    return this.connect(space, start, space.corners[1]).status === "unreachable"
      ? "start enclosed"
      : "goal enclosed";
  }
}

function mapCell(value: (axis: number) => number): Cell {
  return [value(0), value(1), value(2)];
}

function hull(a: Box, b: Box): Box {
  return {
    min: mapCell((axis) => Math.min(a.min[axis], b.min[axis])),
    max: mapCell((axis) => Math.max(a.max[axis], b.max[axis])),
  };
}

/** Grown to multiples of 64 cells within the memory, so that the grid is seldom allocated anew. */
function snapped({ min, max }: Box, memory: Box): Box {
  return {
    min: mapCell((axis) => Math.max(min[axis] & ~63, memory.min[axis])),
    max: mapCell((axis) => Math.min((max[axis] | 63) + 1, memory.max[axis])),
  };
}
