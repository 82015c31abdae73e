import { PACKED, type BitGrid, type Cell } from "./bit-grid.ts";
import { jumpAcrossRows, jumpAlongX } from "./jump.ts";
import { lastUsefulLayer } from "./layers.ts";
import { octile } from "./metric.ts";
import { DOWNWARD, lowestBit, MOVE_X, MOVE_Y, MOVE_Z, STAY, successors, UPWARD } from "./moves.ts";
import { NO_NODE, NodeTable } from "./node-table.ts";
import { OpenList } from "./open-list.ts";
import { PackedCells } from "./packed-cells.ts";

export interface SearchOptions {
  /** The most nodes to expand, which bounds time and memory. No limit by default. */
  readonly budget?: number;
}

export type SearchResult =
  | {
      status: "found";
      /** The start, each turn and the goal. */
      waypoints: Cell[];
      /** The path's length in cells. */
      cost: number;
      expanded: number;
    }
  | { status: "unreachable" | "start-blocked" | "goal-blocked"; expanded: number }
  | {
      status: "budget-exceeded";
      expanded: number;
      /** A shortest path to the expanded node nearest the goal. */
      waypoints: Cell[];
    };

const LONGEST_JUMP_X = 96;
const LONGEST_JUMP_Y = 32;
const EXPANDED = 32;

const STEP_COST = Float64Array.from(MOVE_X, (_, move) => octile(MOVE_X[move], MOVE_Y[move], MOVE_Z[move]));

/** Shortest 26-connected paths that cut no corner. One instance serves grids of any size and keeps its storage. */
export class JumpPointSearch {
  private readonly nodes = new NodeTable();
  private readonly open = new OpenList();
  private cells = new PackedCells(1, 1, 1);
  private goalX = 0;
  private goalY = 0;
  private goalZ = 0;
  private bottom = 0;
  private top = 0;
  private nearest = 0;
  private nearestSquared = Infinity;

  search(grid: BitGrid, start: Cell, goal: Cell, options: SearchOptions = {}): SearchResult {
    const { budget = Infinity } = options;
    if (grid.isBlocked(...start)) return { status: "start-blocked", expanded: 0 };
    if (grid.isBlocked(...goal)) return { status: "goal-blocked", expanded: 0 };
    this.begin(grid[PACKED], start, goal);
    const { nodes, open } = this;
    const target = this.cells.indexOf(...goal);
    let expanded = 0;
    for (let node = open.pop(); node !== NO_NODE; node = open.pop()) {
      if (nodes.arrival[node] & EXPANDED) continue;
      if (nodes.cell[node] === target) {
        const waypoints = this.waypointsTo(node);
        return { status: "found", waypoints, cost: length(waypoints), expanded };
      }
      if (expanded >= budget)
        return { status: "budget-exceeded", expanded, waypoints: this.waypointsTo(this.nearest) };
      this.expand(node);
      expanded++;
    }
    return { status: "unreachable", expanded };
  }

  private begin(cells: PackedCells, start: Cell, goal: Cell): void {
    const { nodes, open } = this;
    this.cells = cells;
    [this.goalX, this.goalY, this.goalZ] = goal;
    this.bottom = lastUsefulLayer(cells, Math.min(start[2], goal[2]), -1);
    this.top = lastUsefulLayer(cells, Math.max(start[2], goal[2]), 1);
    nodes.reset();
    open.reset();
    const root = nodes.nodeAt(cells.indexOf(...start));
    nodes.cost[root] = 0;
    nodes.parent[root] = NO_NODE;
    nodes.arrival[root] = STAY;
    open.push(root, octile(goal[0] - start[0], goal[1] - start[1], goal[2] - start[2]));
    this.nearest = root;
    this.nearestSquared = Infinity;
  }

  private expand(node: number): void {
    const { cells, nodes } = this;
    const cell = nodes.cell[node];
    const z = cells.zOf(cell);
    const toX = this.goalX - cells.xOf(cell);
    const toY = this.goalY - cells.yOf(cell);
    const toZ = this.goalZ - z;
    const squared = toX * toX + toY * toY + toZ * toZ;
    if (squared < this.nearestSquared) {
      this.nearestSquared = squared;
      this.nearest = node;
    }
    let moves = successors(nodes.arrival[node], cells.cube(cell));
    nodes.arrival[node] |= EXPANDED;
    if (z === this.top) moves &= ~UPWARD;
    if (z === this.bottom) moves &= ~DOWNWARD;
    for (; moves !== 0; moves &= moves - 1) {
      const move = lowestBit(moves);
      const dx = MOVE_X[move];
      const dy = MOVE_Y[move];
      const dz = MOVE_Z[move];
      const step = dx + dy * cells.strideY + dz * cells.strideZ;
      let steps = 1;
      if (dy === 0 && dz === 0)
        steps = jumpAlongX(cells, cell, dx, limit(dx * toX, toY | toZ, LONGEST_JUMP_X));
      else if (dx === 0 && dz === 0)
        steps = jumpAcrossRows(cells, cell, step, cells.strideZ, limit(dy * toY, toX | toZ, LONGEST_JUMP_Y));
      else if (dx === 0 && dy === 0)
        steps = jumpAcrossRows(
          cells,
          cell,
          step,
          cells.strideY,
          limit(dz * toZ, toX | toY, Math.min(LONGEST_JUMP_Y, 1 + (dz > 0 ? this.top - z : z - this.bottom))),
        );
      if (steps === 0 || z + steps * dz > this.top || z + steps * dz < this.bottom) continue;
      const cost = nodes.cost[node] + steps * STEP_COST[move];
      const next = nodes.nodeAt(cell + steps * step);
      if (cost >= nodes.cost[next]) continue;
      nodes.cost[next] = cost;
      nodes.parent[next] = node;
      nodes.arrival[next] = move;
      this.open.push(next, cost + octile(toX - steps * dx, toY - steps * dy, toZ - steps * dz));
    }
  }

  private waypointsTo(end: number): Cell[] {
    const { cells, nodes } = this;
    const waypoints: Cell[] = [];
    let departure = -1;
    for (let node = end; node !== NO_NODE; node = nodes.parent[node]) {
      const cell = nodes.cell[node];
      const arrival = nodes.arrival[node] & ~EXPANDED;
      if (arrival !== departure) waypoints.push([cells.xOf(cell), cells.yOf(cell), cells.zOf(cell)]);
      departure = arrival;
    }
    return waypoints.reverse();
  }
}

function limit(ahead: number, aside: number, longest: number): number {
  return aside === 0 && ahead > 0 && ahead < longest ? ahead : longest;
}

function length(waypoints: readonly Cell[]): number {
  let total = 0;
  for (let index = 1; index < waypoints.length; index++) {
    const [from, to] = [waypoints[index - 1], waypoints[index]];
    total += Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  }
  return total;
}
