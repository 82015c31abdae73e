import { clamp, type DepthFrame } from "@goshawk/geometry";
import type { Cell } from "./box.ts";
import { markReturns } from "./depth-returns.ts";
import { Frustum } from "./frustum.ts";
import type { Layers } from "./layers.ts";
import { PixelRays } from "./pixel-rays.ts";
import type { RayTracer } from "./ray-tracer.ts";
import { bitRange } from "./ring.ts";
import { emptinessTest, type EmptinessTest } from "./seen-empty.ts";
import { sensorView, type SensorModel } from "./sensor-view.ts";

/**
 * Most of a frame's rays would cross only voxels that are free already. So, after a few scouts, the voxels that
 * could change choose the rays: a sweep outward from the camera aims at each unknown one that borders on known space.
 */
export class DepthFusion {
  private readonly rays: PixelRays;
  /** Laid out as the evidence: the cells swept so far that are not unknown. */
  private readonly known: Int32Array;

  constructor(
    private readonly layers: Layers,
    private readonly tracer: RayTracer,
    private readonly sensor: SensorModel,
  ) {
    this.rays = new PixelRays(tracer, sensor, layers.voxel);
    this.known = new Int32Array(tracer.evidence.hit.length);
  }

  gather(frame: DepthFrame): void {
    const { tracer, sensor } = this;
    const { voxel, window } = this.layers;
    const view = sensorView(frame.pose, tracer.evidence.corner, voxel);
    markReturns(tracer.evidence, frame, view, sensor, voxel);
    if (!tracer.startFrom(view.eye)) return;
    this.rays.begin(frame, view);
    this.rays.scout();
    this.known.fill(0);
    const frustum = new Frustum(view, frame.intrinsics, sensor.range, voxel);
    const looksEmpty = emptinessTest(frame, view, sensor, voxel);
    const [eyeX, eyeY, eyeZ] = view.eye.map((value) => value | 0);
    for (let layer = 0; layer < window.size[2]; layer++) {
      this.sweepLayer(frustum, looksEmpty, [eyeX, eyeY, eyeZ], outward(layer, eyeZ, window.size[2]));
    }
  }

  private sweepLayer(frustum: Frustum, looksEmpty: EmptinessTest, [eyeX, eyeY, eyeZ]: Cell, z: number): void {
    const { window, memory, free, occupied } = this.layers;
    const { evidence } = this.tracer;
    const { firstX, hit, seenEmpty } = evidence;
    const { known } = this;
    const inwardZ = (Math.sign(eyeZ - z) * evidence.wordsPerLayer) | 0;
    const [i, j, k] = evidence.corner;
    for (let row = 0; row < window.size[1]; row++) {
      const y = outward(row, eyeY, window.size[1]);
      if (!frustum.cutRow(firstX, firstX + window.size[0], y, z)) continue;
      const { from, to } = frustum;
      const inwardY = (Math.sign(eyeY - y) * evidence.wordsPerRow) | 0;
      const end = (to + 31) >> 5;
      const nearest = clamp(eyeX >> 5, from >> 5, end);
      for (let n = 0; n < end - (from >> 5); n++) {
        const x = outward(n, nearest, end) << 5;
        const word = evidence.wordAt(x, y, z);
        const inView = bitRange(from - x, to - x);
        const solid = occupied[memory.index(i + x, j + y, k + z) >> 5];
        const doubted = inView & solid & ~hit[word];
        if (doubted !== 0) {
          seenEmpty[word] = looksEmpty(doubted, x, y, z);
          this.rays.aimAt(seenEmpty[word], x, y, z, true);
        }
        known[word] = free[window.index(i + x, j + y, k + z) >> 5] | solid | hit[word];
        if ((inView & ~known[word]) !== 0)
          this.explore(inView, known[word + inwardY] | known[word + inwardZ], x, y, z, eyeX);
      }
    }
  }

  /** `beside` holds the cells whose neighbour toward the camera, on y or z, is known. */
  private explore(untried: number, beside: number, x: number, y: number, z: number, eyeX: number): void {
    const { known } = this;
    const { evidence } = this.tracer;
    const word = evidence.wordAt(x, y, z);
    if (x > eyeX) beside |= known[word - 1] >>> 31;
    else if (x + 32 <= eyeX) beside |= known[word + 1] << 31;
    for (;;) {
      const reached = (known[word] |= evidence.crossed[word]);
      const wanted = untried & ~reached & (beside | (reached << 1) | (reached >>> 1));
      if (wanted === 0) return;
      untried ^= wanted;
      this.rays.aimAt(wanted, x, y, z, x + 16 > eyeX);
    }
  }
}

/** The nth of `start` up to but not including `end`, and then of those below `start`, downward. */
function outward(n: number, start: number, end: number): number {
  return start + n < end ? start + n : end - 1 - n;
}
