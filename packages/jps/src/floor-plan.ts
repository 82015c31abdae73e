import { doubled } from "./doubled.ts";
import { octile } from "./metric.ts";
import type { PackedCells } from "./packed-cells.ts";

const DIAGONAL = octile(1, 1, 0);
/** The least that changing layer adds to a step. */
const CLIMB = octile(1, 1, 1) - DIAGONAL;
const WALL = -1;
/** How far past the start the survey goes, so that the bound also rises for steps away from the goal. */
const OVERSHOOT = 16;

/**
 * Distances to the goal seen from above, where a column is a wall only if all its layers are blocked.
 * They are a lower bound that knows about dead ends, at the price of a visit to every column.
 */
export class FloorPlan {
  private distance = new Float64Array(0);
  /** Columns by the whole part of their distance, modulo 3: a step adds between 1 and 2. */
  private readonly buckets = [0, 1, 2].map(() => new Int32Array(1 << 10));
  private readonly counts = new Int32Array(3);
  private width = 0;
  /** Distances from here on were not worked out; 0 before a survey. */
  private horizon = 0;

  forget(): void {
    this.horizon = 0;
  }

  /** Dijkstra's search from the goal's column. Returns whether it reaches the start's. */
  survey(cells: PackedCells, start: number, goal: number): boolean {
    this.drawWalls(cells);
    const { distance, counts } = this;
    const last = this.columnOf(cells.xOf(start), cells.yOf(start));
    counts.fill(0);
    this.relax(this.columnOf(cells.xOf(goal), cells.yOf(goal)), 0);
    let whole = 0;
    for (; whole <= distance[last] + OVERSHOOT && counts[0] + counts[1] + counts[2] > 0; whole++) {
      this.settle(whole % 3);
    }
    this.horizon = whole;
    return distance[last] < Infinity;
  }

  /** No path from column (x, y) that must change layer `layers` times costs less. */
  lowerBound(x: number, y: number, layers: number): number {
    if (this.horizon === 0) return 0;
    return Math.min(this.distance[this.columnOf(x, y)], this.horizon) + Math.abs(layers) * CLIMB;
  }

  private columnOf(x: number, y: number): number {
    return x + 1 + (y + 1) * this.width;
  }

  private drawWalls(cells: PackedCells): void {
    const { sizeX, sizeY, sizeZ } = cells;
    this.width = sizeX + 2;
    const columns = this.width * (sizeY + 2);
    if (this.distance.length < columns) this.distance = new Float64Array(columns);
    const distance = this.distance.fill(WALL, 0, columns);
    for (let y = 0; y < sizeY; y++) {
      for (let x = 0; x < sizeX; x += 32) {
        let walls = -1;
        for (let z = 0; z < sizeZ && walls !== 0; z++) walls &= cells.run(cells.indexOf(x, y, z));
        for (let free = ~walls, column = this.columnOf(x, y); free !== 0; free >>>= 1, column++) {
          if (free & 1) distance[column] = Infinity;
        }
      }
    }
  }

  private settle(bucket: number): void {
    const columns = this.buckets[bucket];
    const count = this.counts[bucket];
    for (let index = 0; index < count; index++) this.spread(columns[index]);
    this.counts[bucket] = 0;
  }

  private spread(column: number): void {
    const { distance, width } = this;
    const straight = distance[column] + 1;
    const diagonal = distance[column] + DIAGONAL;
    const west = distance[column - 1];
    const east = distance[column + 1];
    if (straight < west) this.relax(column - 1, straight);
    if (straight < east) this.relax(column + 1, straight);
    for (let side = column - width; side <= column + width; side += 2 * width) {
      if (distance[side] === WALL) continue;
      if (straight < distance[side]) this.relax(side, straight);
      if (diagonal < distance[side - 1] && west !== WALL) this.relax(side - 1, diagonal);
      if (diagonal < distance[side + 1] && east !== WALL) this.relax(side + 1, diagonal);
    }
  }

  private relax(column: number, length: number): void {
    const { buckets, counts } = this;
    const bucket = (length | 0) % 3;
    this.distance[column] = length;
    if (counts[bucket] === buckets[bucket].length) buckets[bucket] = doubled(buckets[bucket]);
    buckets[bucket][counts[bucket]++] = column;
  }
}
