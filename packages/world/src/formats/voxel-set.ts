import { MAX_PARTS, MAX_VOXELS, overLimit } from "../limits.ts";
import type { Fail } from "./text.ts";

/** Boxes do not merge across multiples of this many cells, as long ones are slow to find and to draw. */
const BLOCK = 32;

/** Cubes on an integer grid that do not overlap, hashed by their low corners. */
export class VoxelSet {
  private boxes = new Int32Array(6 * 64);
  /** One more than the number of a box; zero where free. */
  private slots = new Int32Array(2 * 64);
  private count = 0;

  constructor(private readonly fail: Fail) {}

  /** A cube that is already there is added once. */
  add(x: number, y: number, z: number, side: number): void {
    if (6 * this.count === this.boxes.length) this.grow();
    const slot = this.slotOf(x, y, z);
    if (this.slots[slot] !== 0) return;
    if (this.count === MAX_VOXELS) this.fail(overLimit(MAX_VOXELS, "occupied voxels"));
    this.boxes.set([x, y, z, x + side, y + side, z + side], 6 * this.count);
    this.slots[slot] = ++this.count;
  }

  /** The same volume in fewer boxes: low and high corner of each. It uses the set up. */
  merge(): Int32Array {
    const { boxes, count } = this;
    const absorbed = new Uint8Array(count);
    for (const axis of [2, 0, 1]) {
      for (let box = 0; box < count; box++) if (!absorbed[box]) this.extend(box, axis, absorbed);
    }
    let kept = 0;
    for (let box = 0; box < count; box++)
      if (!absorbed[box]) boxes.copyWithin(6 * kept++, 6 * box, 6 * box + 6);
    if (kept > MAX_PARTS) this.fail(overLimit(MAX_PARTS, "boxes of merged voxels"));
    return boxes.slice(0, 6 * kept);
  }

  /** Absorbs the boxes of the same cross-section that follow along an axis. */
  private extend(box: number, axis: number, absorbed: Uint8Array): void {
    const { boxes } = this;
    const at = 6 * box;
    const corner = (i: number): number => boxes[at + i + (i === axis ? 3 : 0)];
    const endsAlike = (other: number, i: number): boolean => boxes[at + 3 + i] === boxes[6 * other + 3 + i];
    while (corner(axis) % BLOCK !== 0) {
      const next = this.slots[this.slotOf(corner(0), corner(1), corner(2))] - 1;
      if (next < 0 || absorbed[next] || !endsAlike(next, (axis + 1) % 3) || !endsAlike(next, (axis + 2) % 3))
        return;
      boxes[at + 3 + axis] = boxes[6 * next + 3 + axis];
      absorbed[next] = 1;
    }
  }

  /** The slot of the box with this low corner, or the free one that it would take. */
  private slotOf(x: number, y: number, z: number): number {
    const { boxes, slots } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca77) + Math.imul(z, 0xc2b2ae3d);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const at = 6 * (slots[slot] - 1);
      if (at < 0 || (boxes[at] === x && boxes[at + 1] === y && boxes[at + 2] === z)) return slot;
    }
  }

  private grow(): void {
    const boxes = new Int32Array(2 * this.boxes.length);
    boxes.set(this.boxes);
    this.boxes = boxes;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let box = 0; box < this.count; box++) {
      this.slots[this.slotOf(boxes[6 * box], boxes[6 * box + 1], boxes[6 * box + 2])] = box + 1;
    }
  }
}
