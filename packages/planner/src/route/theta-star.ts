import { clamp, type Path, type Vec3 } from "@goshawk/geometry";
import type { Box } from "@goshawk/voxel-map";
import FlatQueue from "flatqueue";
import type { OpenSpace } from "./open-space.ts";
import { COLUMN, middleOf, Regions } from "./regions.ts";
import type { DeadEnd } from "./route.ts";
import { BLOCKED, type TravelCost } from "./travel-cost.ts";

/** A route that is within this many metres of the best is good enough, which spares the search a plateau. */
const TOLERANCE = 0.2;
/** Costing a leg takes time by its length, so longer ones are made of pieces, m. */
const LONGEST_LEG = 6;
/** The goal is tried straight each time that the search has come this much nearer to it, m. */
const SHOT_INTERVAL = 1.5;

/** The fields of an arrival: one way to reach a region, at one point of it. */
const [X, Y, Z, COST, LEFT, REGION, PARENT, IS_COSTED, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const GOAL = -1;
const SETTLED = -Infinity;

/** Lazy Theta* over the regions: any-angle legs in three dimensions, each costed only when it could be the best. */
export class ThetaStar {
  /** Regions that the last search settled. */
  expanded: number = 0;
  private readonly regions: Regions;
  private readonly queue: FlatQueue<number> = new FlatQueue();
  private arrivals: Float64Array = new Float64Array(FIELDS << 12);
  private end: number = 0;
  /** For each region, the cost of its best costed arrival. */
  private readonly best: number[] = [];

  constructor(
    private readonly space: OpenSpace,
    private readonly cost: TravelCost,
  ) {
    this.regions = new Regions(space);
  }

  /** Between two open points, the first inside the box. If the budget runs out, the path leads as near as the search came. */
  search(box: Box, start: Vec3, goal: Vec3, budget: number): Path | DeadEnd {
    const { regions, queue, best } = this;
    regions.reset(box);
    queue.clear();
    this.end = this.expanded = best.length = 0;
    const [first, last] = [start, goal].map((point) => {
      const [i, j] = this.space.map.cellAt(point);
      return regions.regionAt(i, j, this.layerAt(point[2]));
    });
    if (first < 0) return "start enclosed";
    this.offer(...start, 0, first, 0, goal);
    let [nearest, shotFrom, hasLeft] = [0, Infinity, false];
    for (let at = queue.pop(); at !== undefined && this.expanded < budget; at = queue.pop()) {
      const region = this.arrivals[at + REGION];
      if (region === GOAL) return this.pathTo(at);
      if (!this.settle(at, region)) continue;
      const { arrivals } = this;
      const isOnRim = this.expand(at, region, goal);
      hasLeft ||= isOnRim;
      if (arrivals[at + LEFT] < arrivals[nearest + LEFT]) nearest = at;
      if (region !== last && !(isOnRim && last < 0) && arrivals[at + LEFT] > shotFrom - SHOT_INTERVAL)
        continue;
      shotFrom = Math.min(shotFrom, arrivals[at + LEFT]);
      const shot = this.offer(...goal, Infinity, GOAL, at, goal);
      if (this.costOf(shot, region === last) < BLOCKED)
        queue.push(shot, this.arrivals[shot + COST] - TOLERANCE);
    }
    if (this.expanded < budget) return hasLeft ? "goal enclosed" : "start enclosed";
    return nearest === 0 ? "search budget" : this.pathTo(nearest);
  }

  /** Whether this is the best arrival at its region. One that turns out dearer than thought goes back into the queue. */
  private settle(at: number, region: number): boolean {
    const { arrivals, best } = this;
    const thought = arrivals[at + COST];
    if (thought > best[region]) return false;
    if (at > 0 && !arrivals[at + IS_COSTED]) {
      const cost = this.costOf(at, true);
      if (cost >= best[region]) return false;
      best[region] = cost;
      if (cost + arrivals[at + LEFT] > (this.queue.peekValue() ?? Infinity)) {
        this.queue.push(at, cost + arrivals[at + LEFT]);
        return false;
      }
    }
    best[region] = SETTLED;
    this.expanded++;
    return true;
  }

  /** Takes the cheaper of the legs from the parent and from its parent. Regions that touch are joined, if by a crooked way. */
  private costOf(at: number, touchesParent: boolean): number {
    const { arrivals } = this;
    const parent = arrivals[at + PARENT] | 0;
    const anchor = arrivals[parent + PARENT] | 0;
    const step = this.leg(parent, at, !touchesParent);
    let cost = arrivals[parent + COST] + (touchesParent ? step % BLOCKED : step);
    if (parent !== 0 && this.span(anchor, arrivals[parent + X], arrivals[parent + Y]) < LONGEST_LEG) {
      const direct = arrivals[anchor + COST] + this.leg(anchor, at, true);
      if (direct <= cost + (step < BLOCKED ? 0 : TOLERANCE)) [cost, arrivals[at + PARENT]] = [direct, anchor];
    }
    arrivals[at + IS_COSTED] = 1;
    return (arrivals[at + COST] = cost);
  }

  /** Offers an arrival at each neighbour. Returns whether the region is on the box's rim. */
  private expand(at: number, region: number, goal: Vec3): boolean {
    const { regions, arrivals, best, cost } = this;
    const { voxel } = this.space.map;
    const column = regions.columnOf[region];
    const columnX = column % regions.width;
    const columnY = (column - columnX) / regions.width;
    const anchor = arrivals[at + PARENT] | 0;
    const base = arrivals[at + COST] - this.span(anchor, arrivals[at + X], arrivals[at + Y]);
    let isOnRim = false;
    for (let n = 0; n < 9; n++) {
      const dx = (n % 3) - 1;
      const dy = ((n / 3) | 0) - 1;
      const isOutside = (columnX + dx) >>> 0 >= regions.width || (columnY + dy) >>> 0 >= regions.depth;
      isOnRim ||= isOutside;
      if (isOutside || n === 4) continue;
      const step = COLUMN * voxel;
      const height = cost.heightAt(
        arrivals[at + X] + dx * step,
        arrivals[at + Y] + dy * step,
        arrivals[at + Z],
        Math.sqrt(dx * dx + dy * dy) * step,
        goal,
      );
      const wanted = this.layerAt(height);
      const beside = column + dx + dy * regions.width;
      for (let next = regions.firstIn(beside); regions.columnOf[next] === beside; next++) {
        const layer = best[next] === SETTLED ? -1 : regions.crossing(region, next, dx, dy, wanted);
        if (layer < 0) continue;
        const cell = middleOf(regions.maskOf(next, layer));
        const x = (regions.west + COLUMN * (columnX + dx) + (cell & 3) + 0.5) * voxel;
        const y = (regions.south + COLUMN * (columnY + dy) + (cell >> 2) + 0.5) * voxel;
        const z = layer === wanted ? height : (regions.bottom + layer + 0.5) * voxel;
        const thought = Math.max(base + this.span(anchor, x, y), arrivals[at + COST]);
        if (!(thought >= best[next])) this.offer(x, y, z, thought, next, at, goal);
      }
    }
    return isOnRim;
  }

  private offer(
    x: number,
    y: number,
    z: number,
    cost: number,
    region: number,
    parent: number,
    goal: Vec3,
  ): number {
    const at = this.end;
    this.end += FIELDS;
    if (this.end > this.arrivals.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.arrivals);
      this.arrivals = larger;
    }
    const { arrivals, best } = this;
    while (best.length < this.regions.columnOf.length) best.push(Infinity);
    arrivals[at + X] = x;
    arrivals[at + Y] = y;
    arrivals[at + Z] = z;
    arrivals[at + COST] = cost;
    arrivals[at + LEFT] = this.cost.estimate(x, y, z, goal);
    arrivals[at + REGION] = region;
    arrivals[at + PARENT] = parent;
    arrivals[at + IS_COSTED] = 0;
    if (region !== GOAL) this.queue.push(at, cost + arrivals[at + LEFT]);
    return at;
  }

  private pathTo(at: number): Vec3[] {
    const { arrivals: all } = this;
    const path: Vec3[] = [];
    for (; ; at = all[at + PARENT]) {
      const parent = all[at + PARENT];
      path.push([all[at + X], all[at + Y], all[at + Z]]);
      if (at === 0) return path.reverse();
      // A crooked way between two regions changes height within the first.
      if (this.leg(parent, at, true) >= BLOCKED) path.push([all[parent + X], all[parent + Y], all[at + Z]]);
    }
  }

  private leg(from: number, to: number, isStrict: boolean): number {
    const { arrivals: all } = this;
    return this.cost.leg(
      all[from + X],
      all[from + Y],
      all[from + Z],
      all[to + X],
      all[to + Y],
      all[to + Z],
      isStrict,
    );
  }

  private span(from: number, x: number, y: number): number {
    return Math.sqrt((x - this.arrivals[from + X]) ** 2 + (y - this.arrivals[from + Y]) ** 2);
  }

  private layerAt(z: number): number {
    return clamp(this.space.layerAt(z) - this.regions.bottom, 0, this.regions.layers - 1);
  }
}
