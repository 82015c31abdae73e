import { perAxis } from "@goshawk/geometry";
import { type Box, type Cell } from "./box.ts";
import type { Evidence } from "./evidence.ts";
import type { Inflation } from "./inflation.ts";
import type { Layers } from "./layers.ts";
import { Tentative } from "./tentative.ts";

/** i, j, k of each voxel that became occupied, and of each that ceased to be. */
export interface ObstacleChange {
  readonly added: Int32Array;
  readonly removed: Int32Array;
}

/**
 * Moves evidence into the map, 32 cells at a time. A hit outranks all else. A crossing frees an unknown voxel,
 * but an occupied one only when three frames have seen it empty: a ray can graze a voxel that is partly solid.
 */
export class Publisher {
  /** The occupied cells of the window that were seen empty at least once, and twice, since their last hit. */
  private readonly emptyOnce: Int32Array;
  private readonly emptyTwice: Int32Array;
  private readonly tentative: Tentative;
  private readonly added: CellList = new CellList();
  private readonly removed: CellList = new CellList();

  constructor(
    private readonly layers: Layers,
    private readonly evidence: Evidence,
    private readonly inflation: Inflation,
  ) {
    this.tentative = new Tentative(layers.window);
    this.emptyOnce = new Int32Array(layers.free.length);
    this.emptyTwice = new Int32Array(layers.free.length);
  }

  /** Layers of the window that must be cleared for a cell to start afresh. */
  get history(): readonly Int32Array[] {
    return [this.emptyOnce, this.emptyTwice, ...this.tentative.history];
  }

  /** Leaves the evidence blank. It suits evidence that changes no obstacle. */
  publish(): void {
    const { hit, rough, crossed, seenEmpty, corner, window } = this.evidence;
    for (let z = 0; z < window.size[2]; z++) this.publishLayer(corner, z);
    for (const layer of [hit, rough, crossed, seenEmpty]) layer.fill(0);
  }

  publishFrame(): ObstacleChange {
    this.publish();
    this.tentative.endFrame((cells, i, j, k) => this.makeUnknown(cells, i, j, k));
    const change = { added: this.added.take(), removed: this.removed.take() };
    this.inflation.add(change.added);
    if (change.removed.length > 0) this.inflation.redo(boundsOf(change.removed));
    return change;
  }

  private makeUnknown(cells: number, i: number, j: number, k: number): void {
    const { window, memory, occupied } = this.layers;
    occupied[memory.index(i, j, k) >> 5] &= ~cells;
    this.emptyOnce[window.index(i, j, k) >> 5] &= ~cells;
    this.emptyTwice[window.index(i, j, k) >> 5] &= ~cells;
    this.removed.push(cells, i, j, k);
  }

  private publishLayer(corner: Cell, z: number): void {
    const { hit, crossed, wordsPerRow, wordsPerLayer } = this.evidence;
    const first = z * wordsPerLayer;
    for (let word = first; word < first + wordsPerLayer; word++) {
      if ((hit[word] | crossed[word]) === 0) continue;
      const y = ((word - first) / wordsPerRow) | 0;
      this.publishWord(word, corner[0] + 32 * (word - first - y * wordsPerRow), corner[1] + y, corner[2] + z);
    }
  }

  private publishWord(word: number, i: number, j: number, k: number): void {
    const { window, memory, free, occupied } = this.layers;
    const { evidence, emptyOnce, emptyTwice } = this;
    const near = window.index(i, j, k) >> 5;
    const remembered = memory.index(i, j, k) >> 5;
    const hit = evidence.hit[word];
    const crossed = evidence.crossed[word];
    const before = occupied[remembered];
    const empty = evidence.seenEmpty[word] & crossed;
    const vanished = empty & emptyTwice[near];
    const after = (before & ~vanished) | hit;
    free[near] = (free[near] | crossed) & ~after;
    if (before !== 0) {
      emptyTwice[near] = (emptyTwice[near] | (empty & emptyOnce[near])) & ~(hit | vanished);
      emptyOnce[near] = (emptyOnce[near] | empty) & ~(hit | vanished);
    }
    if ((before | hit) !== 0) this.tentative.update(near, hit, evidence.rough[word], before, after);
    if (after === before) return;
    occupied[remembered] = after;
    this.added.push(after & ~before, i, j, k);
    this.removed.push(before & ~after, i, j, k);
  }
}

class CellList {
  private cells: Int32Array = new Int32Array(3 * 1024);
  private length: number = 0;

  /** Appends the cells of the word that starts at i. */
  push(word: number, i: number, j: number, k: number): void {
    if (this.length + 3 * 32 > this.cells.length) {
      const longer = new Int32Array(2 * this.cells.length);
      longer.set(this.cells);
      this.cells = longer;
    }
    for (let bits = word; bits !== 0; bits &= bits - 1) {
      this.cells[this.length++] = i + 31 - Math.clz32(bits & -bits);
      this.cells[this.length++] = j;
      this.cells[this.length++] = k;
    }
  }

  take(): Int32Array {
    const taken = this.cells.slice(0, this.length);
    this.length = 0;
    return taken;
  }
}

function boundsOf(cells: Int32Array): Box {
  const extreme = (pick: (a: number, b: number) => number): Cell =>
    perAxis((axis) => {
      let value = cells[axis];
      for (let i = axis; i < cells.length; i += 3) value = pick(value, cells[i]);
      return value;
    });
  const highest = extreme(Math.max);
  return { min: extreme(Math.min), max: perAxis((axis) => highest[axis] + 1) };
}
