import type { Cell } from "./bit-grid.ts";
import { FloorPlan } from "./floor-plan.ts";
import { jumpAcrossRows, jumpAlongX } from "./jump.ts";
import { lastUsefulLayer } from "./layers.ts";
import { octile } from "./metric.ts";
import { DOWNWARD, lowestBit, MOVE_X, MOVE_Y, MOVE_Z, STAY, STRAIGHT, successors, UPWARD } from "./moves.ts";
import { NO_NODE, NodeTable } from "./node-table.ts";
import { OpenList } from "./open-list.ts";
import { PackedCells } from "./packed-cells.ts";

// Jumps are cut short so that an expansion takes bounded time.
const LONGEST_JUMP_ALONG_X = 96;
const LONGEST_JUMP_ACROSS_ROWS = 32;

/** A flag on a node's arrival move. */
const CLOSED = 32;

const STEP_COST = Float64Array.from(MOVE_X, (_, move) => octile(MOVE_X[move], MOVE_Y[move], MOVE_Z[move]));

/** The state of A* over jump points for one query at a time. */
export class Frontier {
  /** The expanded node nearest the goal. */
  nearest = NO_NODE;
  private nearestSquared = Infinity;
  private readonly nodes = new NodeTable();
  private readonly open = new OpenList();
  private readonly plan = new FloorPlan();
  private cells = new PackedCells(1, 1, 1);
  private goalX = 0;
  private goalY = 0;
  private goalZ = 0;
  private bottom = 0;
  private top = 0;

  begin(cells: PackedCells, start: Cell, goal: Cell): void {
    this.cells = cells;
    this.goalX = goal[0] | 0;
    this.goalY = goal[1] | 0;
    this.goalZ = goal[2] | 0;
    this.bottom = lastUsefulLayer(cells, Math.min(start[2], goal[2]), -1);
    this.top = lastUsefulLayer(cells, Math.max(start[2], goal[2]), 1);
    this.plan.forget();
    this.nodes.reset();
    this.open.reset();
    this.nearest = this.nodes.nodeAt(cells.indexOf(...start));
    this.nearestSquared = Infinity;
    this.nodes.link(this.nearest, NO_NODE, STAY);
    this.nodes.cost[this.nearest] = 0;
    this.enqueue(this.nearest, ...start);
  }

  /** Takes the open node of least estimate, or `NO_NODE` if there is none. */
  next(): number {
    let node = this.open.pop();
    while (node !== NO_NODE && this.nodes.arrival[node] & CLOSED) node = this.open.pop();
    return node;
  }

  cellOf(node: number): number {
    return this.nodes.cell[node];
  }

  expand(node: number): void {
    const { cells, nodes } = this;
    const cell = nodes.cell[node];
    const x = cells.xOf(cell);
    const y = cells.yOf(cell);
    const z = cells.zOf(cell);
    this.noteDistance(node, this.goalX - x, this.goalY - y, this.goalZ - z);
    let moves = successors(nodes.arrival[node], cells.cube(cell));
    nodes.arrival[node] |= CLOSED;
    if (z === this.top) moves &= ~UPWARD;
    if (z === this.bottom) moves &= ~DOWNWARD;
    for (; moves !== 0; moves &= moves - 1) {
      const move = lowestBit(moves);
      const steps = (1 << move) & STRAIGHT ? this.jump(cell, move, x, y, z) : 1;
      if (steps === 0) continue;
      const dx = steps * MOVE_X[move];
      const dy = steps * MOVE_Y[move];
      const dz = steps * MOVE_Z[move];
      const cost = nodes.cost[node] + steps * STEP_COST[move];
      const next = nodes.nodeAt(cell + dx + dy * cells.strideY + dz * cells.strideZ);
      if (cost >= nodes.cost[next]) continue;
      nodes.cost[next] = cost;
      nodes.link(next, node, move);
      this.enqueue(next, x + dx, y + dy, z + dz);
    }
  }

  /**
   * Adds the floor plan to the estimate, or returns false if it shows that there is no path.
   * No open node can improve a closed one, so only the open ones are reordered.
   */
  consultFloorPlan(start: number, goal: number): boolean {
    const { cells, nodes, open } = this;
    if (!this.plan.survey(cells, start, goal)) return false;
    open.reset();
    for (let node = 0; node < nodes.count; node++) {
      if (nodes.arrival[node] & CLOSED) continue;
      const cell = nodes.cell[node];
      this.enqueue(node, cells.xOf(cell), cells.yOf(cell), cells.zOf(cell));
    }
    return true;
  }

  /** The start, each turn and `end`. */
  waypointsTo(end: number): Cell[] {
    const { cells, nodes } = this;
    const waypoints: Cell[] = [];
    let departure: number | undefined;
    for (let node = end; node !== NO_NODE; node = nodes.parent[node]) {
      const cell = nodes.cell[node];
      const arrival = nodes.arrival[node] & ~CLOSED;
      if (arrival !== departure) waypoints.push([cells.xOf(cell), cells.yOf(cell), cells.zOf(cell)]);
      departure = arrival;
    }
    return waypoints.reverse();
  }

  private enqueue(node: number, x: number, y: number, z: number): void {
    const direct = octile(this.goalX - x, this.goalY - y, this.goalZ - z);
    const planned = this.plan.lowerBound(x, y, this.goalZ - z);
    this.open.push(node, this.nodes.cost[node] + Math.max(direct, planned));
  }

  /** The steps of a straight jump from `cell` at (x, y, z), or 0 if it leads nowhere. */
  private jump(cell: number, move: number, x: number, y: number, z: number): number {
    const { cells } = this;
    const toX = this.goalX - x;
    const toY = this.goalY - y;
    const toZ = this.goalZ - z;
    const sign = move > STAY ? 1 : -1;
    if (MOVE_X[move] !== 0) {
      return jumpAlongX(cells, cell, sign, stopAtGoal(sign * toX, toY | toZ, LONGEST_JUMP_ALONG_X));
    }
    if (MOVE_Y[move] !== 0) {
      const limit = stopAtGoal(sign * toY, toX | toZ, LONGEST_JUMP_ACROSS_ROWS);
      return jumpAcrossRows(cells, cell, sign * cells.strideY, cells.strideZ, limit);
    }
    const room = sign > 0 ? this.top - z : z - this.bottom;
    const limit = stopAtGoal(sign * toZ, toX | toY, Math.min(room + 1, LONGEST_JUMP_ACROSS_ROWS));
    const steps = jumpAcrossRows(cells, cell, sign * cells.strideZ, cells.strideY, limit);
    return steps > room ? 0 : steps;
  }

  private noteDistance(node: number, toX: number, toY: number, toZ: number): void {
    const squared = toX * toX + toY * toY + toZ * toZ;
    if (squared >= this.nearestSquared) return;
    this.nearestSquared = squared;
    this.nearest = node;
  }
}

/** Shortens a jump's limit if the goal lies `ahead` on its line, with no offset `aside`. */
function stopAtGoal(ahead: number, aside: number, limit: number): number {
  return aside === 0 && ahead > 0 && ahead < limit ? ahead : limit;
}
