import { Ramp, type Canvas } from "./canvas.ts";
import { EDGE_ON } from "./flat.ts";
import type { View } from "./view.ts";

/** Draws axis-aligned boxes. Most cover a few pixels, so each pixel is tested and no outline is worked out. */
export class VoxelPainter {
  private readonly rays = [new Ramp(), new Ramp(), new Ramp()];
  /** For each axis, one over the offset from the eye of the box's low side, then of its high side. */
  private readonly sides = new Float64Array(6);

  constructor(private readonly canvas: Canvas) {}

  aim(view: View): void {
    this.rays[0].set(view, 1, 0, 0);
    this.rays[1].set(view, 0, 1, 0);
    this.rays[2].set(view, 0, 0, 1);
  }

  draw(boxes: Float64Array, box: number): void {
    const { pixels, width, view } = this.canvas;
    const { eye, left, right, nearest } = view;
    for (let side = 0; side < 6; side++) {
      // The box grows by a hair, which closes seams and keeps the eye off its planes.
      const offset = boxes[box + side] - eye[side % 3] + (side < 3 ? -EDGE_ON : EDGE_ON);
      this.sides[side] = 1 / (offset || EDGE_ON);
    }
    for (let v = view.top; v <= view.bottom; v++) {
      for (let u = left, at = v * width + left; u <= right; u++, at++) {
        if (pixels[at] < nearest) this.drawPixel(u, v, at);
      }
    }
  }

  /** The ray is within the box between two inverse depths; each side bounds one of them. */
  private drawPixel(u: number, v: number, at: number): void {
    const { sides, rays } = this;
    let entry = Infinity;
    let exit = 0;
    for (let axis = 0; axis < 3; axis++) {
      const ray = rays[axis].base + u * rays[axis].perColumn + v * rays[axis].perRow;
      const low = ray * sides[axis];
      const high = ray * sides[axis + 3];
      if (sides[axis] > 0) entry = Math.min(entry, low);
      else exit = Math.max(exit, low);
      if (sides[axis + 3] < 0) entry = Math.min(entry, high);
      else exit = Math.max(exit, high);
    }
    const inverse = entry === Infinity ? exit : entry;
    if (entry >= exit && inverse > this.canvas.pixels[at]) this.canvas.pixels[at] = inverse;
  }
}
