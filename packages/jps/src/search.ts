import { PACKED, type BitGrid, type Cell } from "./bit-grid.ts";
import { Flood } from "./flood.ts";
import { Frontier } from "./frontier.ts";
import { NO_NODE } from "./node-table.ts";
import type { PackedCells } from "./packed-cells.ts";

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
      /** The path to the expanded node nearest the goal. */
      waypoints: Cell[];
    };

// A search that runs long gets help, in proportion to the work that it has done itself.
const EXPANSIONS_PER_ROUND = 1024;
const FLOODED_WORDS_PER_ROUND = 2048;
const COLUMNS_PER_EXPANSION = 32;
const EXPANSIONS_BEFORE_ANY_PLAN = 64;

/** Shortest 26-connected paths that cut no corner. One instance serves grids of any size and keeps its storage. */
export class JumpPointSearch {
  private readonly frontier = new Frontier();
  private readonly fromStart = new Flood();
  private readonly fromGoal = new Flood();
  private connected = false;

  search(grid: BitGrid, start: Cell, goal: Cell, options: SearchOptions = {}): SearchResult {
    const { budget = Infinity } = options;
    checkCell("start", start);
    checkCell("goal", goal);
    checkBudget(budget);
    if (grid.isBlocked(...start)) return { status: "start-blocked", expanded: 0 };
    if (grid.isBlocked(...goal)) return { status: "goal-blocked", expanded: 0 };
    const cells = grid[PACKED];
    this.frontier.begin(cells, start, goal);
    return this.run(cells, cells.indexOf(...start), cells.indexOf(...goal), budget);
  }

  private run(cells: PackedCells, start: number, goal: number, budget: number): SearchResult {
    const { frontier } = this;
    const planAt =
      EXPANSIONS_BEFORE_ANY_PLAN + Math.floor((cells.sizeX * cells.sizeY) / COLUMNS_PER_EXPANSION);
    let expanded = 0;
    for (let node = frontier.next(); node !== NO_NODE; node = frontier.next()) {
      if (frontier.cellOf(node) === goal) {
        const waypoints = frontier.waypointsTo(node);
        return { status: "found", waypoints, cost: length(waypoints), expanded };
      }
      if (expanded >= budget) {
        return { status: "budget-exceeded", expanded, waypoints: frontier.waypointsTo(frontier.nearest) };
      }
      frontier.expand(node);
      expanded++;
      if (expanded === planAt && !frontier.consultFloorPlan(start, goal)) break;
      if (expanded === EXPANSIONS_PER_ROUND) this.beginFloods(cells, start, goal);
      if (expanded % EXPANSIONS_PER_ROUND === 0 && this.floodsProveSealed(cells)) break;
    }
    return { status: "unreachable", expanded };
  }

  private beginFloods(cells: PackedCells, start: number, goal: number): void {
    this.fromStart.begin(cells, start, goal);
    this.fromGoal.begin(cells, goal, start);
    this.connected = false;
  }

  private floodsProveSealed(cells: PackedCells): boolean {
    if (this.connected) return false;
    let state = this.fromGoal.advance(cells, FLOODED_WORDS_PER_ROUND);
    if (state === "spreading") state = this.fromStart.advance(cells, FLOODED_WORDS_PER_ROUND);
    this.connected = state === "connected";
    return state === "sealed";
  }
}

function checkCell(name: string, cell: Cell): void {
  if (cell.length === 3 && cell.every(Number.isInteger)) return;
  throw new RangeError(`The ${name} must be three integers, not (${cell.join(", ")}).`);
}

function checkBudget(budget: number): void {
  if (budget === Infinity || (Number.isInteger(budget) && budget >= 0)) return;
  throw new RangeError(`The budget must be a whole number of nodes, 0 or more, not ${budget}.`);
}

function length(waypoints: readonly Cell[]): number {
  let total = 0;
  for (let index = 1; index < waypoints.length; index++) {
    const [from, to] = [waypoints[index - 1], waypoints[index]];
    total += Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  }
  return total;
}
