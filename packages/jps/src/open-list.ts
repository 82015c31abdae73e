import { doubled } from "./doubled.ts";
import { NO_NODE } from "./node-table.ts";

const FIRST_CAPACITY = 1 << 10;

/**
 * Nodes by least estimate, where no estimate is below the last one taken.
 * Those that equal it go on a stack instead of the heap, so the search dives across a plateau.
 */
export class OpenList {
  private stack = new Int32Array(FIRST_CAPACITY);
  private stackSize = 0;
  private nodes = new Int32Array(FIRST_CAPACITY);
  private estimates = new Float64Array(FIRST_CAPACITY);
  private heapSize = 0;
  private current = -Infinity;

  reset(): void {
    this.stackSize = 0;
    this.heapSize = 0;
    this.current = -Infinity;
  }

  /** Small enough to be inlined, so that the estimate is never boxed on the heap. */
  push(node: number, estimate: number): void {
    this.estimates[this.heapSize] = estimate;
    this.place(node);
  }

  pop(): number {
    if (this.stackSize > 0) return this.stack[--this.stackSize];
    if (this.heapSize === 0) return NO_NODE;
    const { nodes, estimates } = this;
    const best = nodes[0];
    this.current = estimates[0];
    const last = --this.heapSize;
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      child += Number(estimates[child + 1] < estimates[child]);
      nodes[hole] = nodes[child];
      estimates[hole] = estimates[child];
      hole = child;
    }
    if (hole < last) this.siftUp(hole, last);
    return best;
  }

  /** Files a node whose estimate lies just past the end of the heap, where there is always room. */
  private place(node: number): void {
    if (this.estimates[this.heapSize] <= this.current) {
      if (this.stackSize === this.stack.length) this.stack = doubled(this.stack);
      this.stack[this.stackSize++] = node;
      return;
    }
    const last = this.heapSize++;
    this.nodes[last] = node;
    this.siftUp(last, last);
    if (this.heapSize < this.nodes.length) return;
    this.nodes = doubled(this.nodes);
    this.estimates = doubled(this.estimates);
  }

  /** Moves the entry at `source` into the hole at `from`, or as far above it as it belongs. */
  private siftUp(from: number, source: number): void {
    const { nodes, estimates } = this;
    const node = nodes[source];
    const estimate = estimates[source];
    let hole = from;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (estimates[parent] < estimate) break;
      nodes[hole] = nodes[parent];
      estimates[hole] = estimates[parent];
      hole = parent;
    }
    nodes[hole] = node;
    estimates[hole] = estimate;
  }
}
