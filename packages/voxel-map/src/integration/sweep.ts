import { clamp } from "@goshawk/geometry";
import type { Cell } from "../box.ts";
import type { Layers } from "../layers.ts";
import type { SensorModel } from "../measurement/sensor-model.ts";
import type { RangeImage, RowCutter } from "../projection/range-image.ts";
import type { SensorView } from "../projection/sensor-view.ts";
import { bitRange } from "../ring.ts";
import type { Evidence } from "./evidence.ts";
import { InverseModel } from "./inverse-model.ts";

export interface Rays {
  /** Traces a ray through each `wanted` cell of the word that starts at x, unless one has crossed it by then. */
  aimAt(wanted: number, x: number, y: number, z: number, ascending: boolean): void;
}

/**
 * Most of a frame's rays would cross only voxels that are free already, so the voxels that could change choose them.
 * A sweep outward from the sensor weighs each one that holds returns, and aims at each unknown one that borders on known
 * space, or is level with the sensor.
 */
export class Sweep {
  private readonly model: InverseModel;
  /** Laid out as the evidence: the cells swept so far that are not unknown. */
  private readonly known: Int32Array;

  constructor(
    private readonly layers: Layers,
    private readonly evidence: Evidence,
    private readonly unconfirmed: Int32Array,
    sensor: SensorModel,
  ) {
    this.model = new InverseModel(layers, evidence, sensor);
    this.known = new Int32Array(evidence.hit.length);
  }

  /** Call it first, once the frame's returns are marked. */
  weighHits(image: RangeImage, view: SensorView): void {
    this.model.begin(view);
    this.model.weighHits(image);
  }

  /** The sensor must be inside the window. */
  run(image: RangeImage, { eye }: SensorView, space: RowCutter, rays: Rays | undefined): void {
    const layers = this.layers.window.size[2];
    const cell: Cell = [eye[0] | 0, eye[1] | 0, eye[2] | 0];
    this.known.fill(0);
    for (let layer = 0; layer < layers; layer++)
      this.sweepLayer(image, space, rays, cell, outward(layer, cell[2], layers));
  }

  private sweepLayer(
    image: RangeImage,
    space: RowCutter,
    rays: Rays | undefined,
    [eyeX, eyeY, eyeZ]: Cell,
    z: number,
  ): void {
    const { window, memory, free, occupied } = this.layers;
    const { evidence, known, unconfirmed, model } = this;
    const { firstX, hit } = evidence;
    const inwardZ = (Math.sign(eyeZ - z) * evidence.wordsPerLayer) | 0;
    const [i, j, k] = evidence.corner;
    for (let row = 0; row < window.size[1]; row++) {
      const y = outward(row, eyeY, window.size[1]);
      if (!space.cutRow(firstX, firstX + window.size[0], y, z)) continue;
      const { from, to } = space;
      const inwardY = (Math.sign(eyeY - y) * evidence.wordsPerRow) | 0;
      const end = (to + 31) >> 5;
      const nearest = clamp(eyeX >> 5, from >> 5, end);
      for (let n = 0; n < end - (from >> 5); n++) {
        const x = outward(n, nearest, end) << 5;
        const word = evidence.wordAt(x, y, z);
        const near = window.index(i + x, j + y, k + z) >> 5;
        const inView = bitRange(from - x, to - x);
        const solid = occupied[memory.index(i + x, j + y, k + z) >> 5];
        for (let rest = inView & (solid | unconfirmed[near]) & ~hit[word]; rest !== 0; rest &= rest - 1) {
          const bit = rest & -rest;
          model.weighUnhit(image, x + 31 - Math.clz32(bit), y, z, (solid & bit) !== 0);
        }
        known[word] = free[near] | solid | hit[word];
        if (rays !== undefined && (inView & ~known[word]) !== 0)
          this.explore(
            rays,
            inView,
            z === eyeZ ? -1 : known[word + inwardY] | known[word + inwardZ],
            x,
            y,
            z,
            eyeX,
          );
      }
    }
  }

  /** `beside` holds the cells whose neighbour toward the sensor, on y or z, is known. */
  private explore(
    rays: Rays,
    untried: number,
    beside: number,
    x: number,
    y: number,
    z: number,
    eyeX: number,
  ): void {
    const { known, evidence } = this;
    const word = evidence.wordAt(x, y, z);
    if (x > eyeX) beside |= known[word - 1] >>> 31;
    else if (x + 32 <= eyeX) beside |= known[word + 1] << 31;
    for (;;) {
      const reached = (known[word] |= evidence.crossed[word]);
      const wanted = untried & ~reached & (beside | (reached << 1) | (reached >>> 1));
      if (wanted === 0) return;
      untried ^= wanted;
      rays.aimAt(wanted, x, y, z, x + 16 > eyeX);
    }
  }
}

/** The nth of `start` up to but not including `end`, and then of those below `start`, downward. */
function outward(n: number, start: number, end: number): number {
  return start + n < end ? start + n : end - 1 - n;
}
