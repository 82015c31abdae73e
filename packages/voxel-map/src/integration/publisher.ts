import type { Cell } from "../box.ts";
import { BETTER } from "../grades.ts";
import { inflatedShape, type Inflation } from "../inflation.ts";
import { IntList } from "../int-list.ts";
import type { Layers } from "../layers.ts";
import { evidenceIn, FULL_EVIDENCE, gradeIn, recordOf } from "../records.ts";
import { WHOLE_VOXEL, withoutHoles } from "../shape.ts";
import { EMPTY, WEIGHT_FIELDS, type Evidence } from "./evidence.ts";
import { CONFIRMED_IN_FREE, CONFIRMED_IN_UNKNOWN } from "./weights.ts";

/** i, j, k of each voxel that became occupied, and of each that ceased to be. */
export interface ObstacleChange {
  readonly added: Int32Array;
  readonly removed: Int32Array;
}

/** Moves a frame's evidence into the map. A crossing frees only a voxel that holds no returns: a ray can graze one that is partly solid. */
export class Publisher {
  /** One bit for each cell of the window: it holds returns, but too few to be occupied. */
  readonly unconfirmed: Int32Array;
  /** For each occupied cell of the window: it was free before that. */
  readonly displaced: Int32Array;
  private readonly added: IntList = new IntList();
  private readonly removed: IntList = new IntList();

  constructor(
    private readonly layers: Layers,
    private readonly evidence: Evidence,
    private readonly inflation: Inflation,
  ) {
    this.unconfirmed = new Int32Array(layers.free.length);
    this.displaced = new Int32Array(layers.free.length);
  }

  /** Leaves the evidence blank. */
  publish(): ObstacleChange {
    const { hit, crossed, corner, window } = this.evidence;
    const [i, j, k] = corner;
    const weights = this.evidence.weights.take();
    for (let n = 0; n < weights.length; n += WEIGHT_FIELDS)
      this.update(i + weights[n], j + weights[n + 1], k + weights[n + 2], weights[n + 3], weights[n + 4]);
    for (let z = 0; z < window.size[2]; z++) this.freeLayer(corner, z);
    hit.fill(0);
    crossed.fill(0);
    this.inflation.catchUp();
    return { added: this.added.take().slice(), removed: this.removed.take().slice() };
  }

  /** Makes a cell of the window what it was before it held returns: free, or else unknown. */
  retract(i: number, j: number, k: number): void {
    const { window, memory, free, doubted, occupied } = this.layers;
    const near = window.index(i, j, k) >> 5;
    const remembered = memory.index(i, j, k) >> 5;
    const bit = 1 << i;
    this.unconfirmed[near] &= ~bit;
    doubted[near] &= ~bit;
    if ((occupied[remembered] & bit) === 0) return;
    occupied[remembered] &= ~bit;
    free[near] |= this.displaced[near] & bit;
    this.removed.pushCell(i, j, k);
    this.inflation.shrink(i, j, k);
  }

  private update(i: number, j: number, k: number, weight: number, measured: number): void {
    const { window, memory, free, doubted, occupied, records } = this.layers;
    const { unconfirmed } = this;
    const near = window.index(i, j, k) >> 5;
    const remembered = memory.index(i, j, k) >> 5;
    const bit = 1 << i;
    const wasOccupied = (occupied[remembered] & bit) !== 0;
    const before = wasOccupied || (unconfirmed[near] & bit) !== 0 ? records.get(i, j, k) : 0;
    const evidence = Math.min(evidenceIn(before) + weight, FULL_EVIDENCE);
    if (evidence <= 0) {
      // What is no longer believed to be there is not free until it is seen to be.
      if (measured === EMPTY || free[near] & bit) {
        unconfirmed[near] &= ~bit;
        doubted[near] &= ~bit;
      } else {
        if (wasOccupied) doubted[near] |= bit;
        unconfirmed[near] |= bit;
        records.set(i, j, k, recordOf(before & WHOLE_VOXEL, 0, gradeIn(before)));
      }
      if (!wasOccupied) return;
      occupied[remembered] &= ~bit;
      this.removed.pushCell(i, j, k);
      this.inflation.shrink(i, j, k);
      return;
    }
    const merged = merge(before, measured);
    records.set(i, j, k, recordOf(merged & WHOLE_VOXEL, evidence, gradeIn(merged)));
    if (!wasOccupied && evidence < (free[near] & bit ? CONFIRMED_IN_FREE : CONFIRMED_IN_UNKNOWN)) {
      unconfirmed[near] |= bit;
      return;
    }
    const shape = inflatedShape(merged);
    const inflated = wasOccupied ? inflatedShape(before) : 0;
    if (inflated & ~shape) this.inflation.shrink(i, j, k);
    if (shape & ~inflated) this.inflation.grow(i, j, k);
    if (wasOccupied) return;
    occupied[remembered] |= bit;
    unconfirmed[near] &= ~bit;
    doubted[near] &= ~bit;
    this.displaced[near] = (this.displaced[near] & ~bit) | (free[near] & bit);
    free[near] &= ~bit;
    this.added.pushCell(i, j, k);
  }

  private freeLayer([i, j, k]: Cell, z: number): void {
    const { window, memory, free, occupied } = this.layers;
    const { crossed, wordsPerRow, wordsPerLayer } = this.evidence;
    const first = z * wordsPerLayer;
    for (let word = first; word < first + wordsPerLayer; word++) {
      if (crossed[word] === 0) continue;
      const y = ((word - first) / wordsPerRow) | 0;
      const x = 32 * (word - first - y * wordsPerRow);
      const near = window.index(i + x, j + y, k + z) >> 5;
      free[near] |=
        crossed[word] & ~this.unconfirmed[near] & ~occupied[memory.index(i + x, j + y, k + z) >> 5];
    }
  }
}

/** Of two records of one voxel the better measured stands, and two alike add up. Either may be absent. */
function merge(earlier: number, measured: number): number {
  if (measured <= 0) return earlier;
  if (earlier === 0 || gradeIn(measured) <= gradeIn(earlier) - BETTER) return measured;
  if (gradeIn(earlier) <= gradeIn(measured) - BETTER) return earlier;
  return recordOf(withoutHoles((earlier | measured) & WHOLE_VOXEL), 0, gradeIn(earlier));
}
