import { doubled } from "./doubled.ts";

export const NO_NODE = -1;

const FIRST_CAPACITY = 1 << 12;
const SLOTS_PER_NODE = 4;
const LAST_TICKET = 2 ** 30;

/**
 * The cells that a search has reached, numbered in order and found by hashing.
 * A slot holds `firstTicket + node`, so raising `firstTicket` empties the table without touching it.
 */
export class NodeTable {
  count = 0;
  cell = new Int32Array(FIRST_CAPACITY);
  parent = new Int32Array(FIRST_CAPACITY);
  /** The move that led here. */
  arrival = new Int32Array(FIRST_CAPACITY);
  /** The least cost from the start so far. */
  cost = new Float64Array(FIRST_CAPACITY);
  private slots = new Int32Array(FIRST_CAPACITY * SLOTS_PER_NODE);
  private firstTicket = 1;
  private capacity = FIRST_CAPACITY;

  /** Starts small again, so that a short search stays in the cache after a long one. */
  reset(): void {
    this.vacateSlots();
    this.count = 0;
    this.capacity = FIRST_CAPACITY;
  }

  /** The cell's node; a new one has an infinite cost. */
  nodeAt(cell: number): number {
    if (this.count === this.capacity) this.grow();
    const slot = this.slotOf(cell);
    const known = this.slots[slot] - this.firstTicket;
    if (known >= 0) return known;
    const node = this.count++;
    this.slots[slot] = this.firstTicket + node;
    this.cell[node] = cell;
    this.cost[node] = Infinity;
    return node;
  }

  link(node: number, parent: number, arrival: number): void {
    this.parent[node] = parent;
    this.arrival[node] = arrival;
  }

  private slotOf(cell: number): number {
    const mask = this.capacity * SLOTS_PER_NODE - 1;
    let slot = Math.imul(cell, 0x9e3779b1) >>> Math.clz32(mask);
    for (;;) {
      const node = this.slots[slot] - this.firstTicket;
      if (node < 0 || this.cell[node] === cell) return slot;
      slot = (slot + 1) & mask;
    }
  }

  private vacateSlots(): void {
    this.firstTicket += this.count;
    if (this.firstTicket < LAST_TICKET) return;
    this.slots.fill(0);
    this.firstTicket = 1;
  }

  private grow(): void {
    this.capacity *= 2;
    if (this.capacity > this.cell.length) {
      this.cell = doubled(this.cell);
      this.parent = doubled(this.parent);
      this.arrival = doubled(this.arrival);
      this.cost = doubled(this.cost);
      this.slots = new Int32Array(this.capacity * SLOTS_PER_NODE);
    }
    this.vacateSlots();
    for (let node = 0; node < this.count; node++) {
      this.slots[this.slotOf(this.cell[node])] = this.firstTicket + node;
    }
  }
}
