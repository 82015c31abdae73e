import type { Vec3 } from "@goshawk/geometry";
import type { Box, Cell } from "./box.ts";
import { allocateMap, viewLayers, type Layers, type MapOptions } from "./layers.ts";
import { WHOLE_VOXEL, type Shape } from "./shape.ts";

export type VoxelState = "free" | "occupied" | "unknown";

/** What is known about space, in one flat buffer. A `Mapper` writes it. */
export class VoxelMap {
  readonly voxel: number;
  readonly inflation: number;
  private readonly layers: Layers;

  /** An unknown map around the origin. */
  static create(options: MapOptions = {}): VoxelMap {
    return new VoxelMap(allocateMap(options));
  }

  /** Another view of the map whose `buffer` this is, for instance on another thread. */
  static from(buffer: ArrayBufferLike): VoxelMap {
    return new VoxelMap(buffer);
  }

  private constructor(readonly buffer: ArrayBufferLike) {
    this.layers = viewLayers(buffer);
    this.voxel = this.layers.voxel;
    this.inflation = this.layers.inflation;
  }

  /** Outside it nothing is free. */
  get window(): Box {
    return this.layers.window.box;
  }

  /** Outside it nothing is occupied or inflated. */
  get memory(): Box {
    return this.layers.memory.box;
  }

  /** Differs after any change. */
  get version(): number {
    return this.layers.version[0];
  }

  cellAt([x, y, z]: Vec3): Cell {
    return [Math.floor(x / this.voxel), Math.floor(y / this.voxel), Math.floor(z / this.voxel)];
  }

  centreOf([i, j, k]: Cell): Vec3 {
    return [(i + 0.5) * this.voxel, (j + 0.5) * this.voxel, (k + 0.5) * this.voxel];
  }

  stateOf([i, j, k]: Cell): VoxelState {
    if (this.freeBits(i, j, k) & 1) return "free";
    return this.occupiedBits(i, j, k) & 1 ? "occupied" : "unknown";
  }

  /** What to keep clear of: none of a free voxel, the part that its returns lie in if it is or lately was occupied, or else all of it. */
  shapeOf(i: number, j: number, k: number): Shape {
    const { window, memory, free, doubted, occupied, records } = this.layers;
    if (memory.has(occupied, i, j, k)) return records.get(i, j, k) & WHOLE_VOXEL;
    if (window.has(free, i, j, k)) return 0;
    return window.has(doubted, i, j, k) ? records.get(i, j, k) & WHOLE_VOXEL : WHOLE_VOXEL;
  }

  isFree(i: number, j: number, k: number): boolean {
    return this.layers.window.has(this.layers.free, i, j, k);
  }

  isInflated(i: number, j: number, k: number): boolean {
    const { memory, inflated } = this.layers;
    return memory.has(inflated[0], i, j, k) && memory.has(inflated[inflated.length - 1], i, j, k);
  }

  /** Bit n is set if cell (i + n, j, k) is free. */
  freeBits(i: number, j: number, k: number): number {
    return this.layers.window.read(this.layers.free, i, j, k);
  }

  occupiedBits(i: number, j: number, k: number): number {
    return this.layers.memory.read(this.layers.occupied, i, j, k);
  }

  inflatedBits(i: number, j: number, k: number): number {
    const { memory, inflated } = this.layers;
    const bits = memory.read(inflated[0], i, j, k);
    return bits === 0 || inflated.length === 1 ? bits : bits & memory.read(inflated[1], i, j, k);
  }

  /** Fills `words` with the `inflatedBits` at i, i + 32 and so on, faster than one call for each. */
  inflatedRow(i: number, j: number, k: number, words: Int32Array): void {
    const { memory, inflated } = this.layers;
    memory.readRow(inflated[0], inflated[inflated.length - 1], i, j, k, words);
  }

  /** Sets `words[n + rows * m]` to the `freeBits` or `occupiedBits` at (i, j + n, k + m), faster than one call for each. */
  readStack(
    state: "free" | "occupied",
    [i, j, k]: Cell,
    rows: number,
    layers: number,
    words: Int32Array,
  ): void {
    if (words.length < rows * layers)
      throw new RangeError(`${rows} × ${layers} words do not fit in ${words.length}`);
    const { window, memory, free, occupied } = this.layers;
    if (state === "free") window.readStack(free, i | 0, j | 0, k | 0, rows, layers, words);
    else memory.readStack(occupied, i | 0, j | 0, k | 0, rows, layers, words);
  }

  /** Runs `work` while no other thread changes the map. Calls must not nest. */
  locked<T>(work: () => T): T {
    const { lock } = this.layers;
    while (Atomics.compareExchange(lock, 0, 0, 1) !== 0) Atomics.wait(lock, 0, 1);
    try {
      return work();
    } finally {
      Atomics.store(lock, 0, 0);
      Atomics.notify(lock, 0);
    }
  }
}
