import type { Vec3 } from "@goshawk/geometry";
import { FREE, type Evidence } from "./evidence.ts";

/** Keeps rounding from taking a ray out of the window, in cells. */
const EDGE = 0.05;
/** Bits below the voxel's index in the fixed point for x, and for y and z. Constant shifts are the fast ones. */
const X_FRACTION = 20;
const ROW_FRACTION = 5;

/** Marks as missed the voxels along rays from one point. Points are in cells, from the window's lowest corner. */
export class RayTracer {
  /** The direction (0–2) and the stretch to clear (3, 4); an array, so that no number is boxed. */
  readonly ray: Float64Array = new Float64Array(5);
  private readonly eye: Float64Array = new Float64Array(3);
  /** From the eye to the window's low faces (0–2) and its high faces (3–5). */
  private readonly room: Float64Array = new Float64Array(6);
  /** One cell on each axis in fixed point, where the cell's bits line up with those of the ring's index. */
  private readonly unit: Float64Array;
  private readonly mask: Int32Array;
  private readonly fixedEye: Int32Array = new Int32Array(3);

  constructor(readonly evidence: Evidence) {
    const { bits } = evidence.window;
    const shifts = [X_FRACTION, ROW_FRACTION + bits[0], ROW_FRACTION + bits[0] + bits[1]];
    this.unit = Float64Array.from(shifts, (shift) => 2 ** shift);
    this.mask = Int32Array.from(bits, (count, axis) => ((1 << count) - 1) << (axis === 0 ? 0 : shifts[axis]));
  }

  /** Returns whether the point is inside the window, as it must be for `trace`. */
  startFrom(eye: Vec3): boolean {
    const { size, origin } = this.evidence.window;
    this.eye.set(eye);
    return eye.every((value, axis) => {
      this.room[axis] = EDGE - value;
      this.room[3 + axis] = size[axis] - EDGE - value;
      this.fixedEye[axis] = Math.imul(origin[axis], this.unit[axis]) + Math.round(value * this.unit[axis]);
      return this.room[axis] < 0 && this.room[3 + axis] > 0;
    });
  }

  /**
   * Bresenham's line in 3-D along `ray`: one voxel for each step on the longest axis. The error terms start
   * from the true ray, not from a voxel's centre, so every voxel missed is one that the ray passes through.
   */
  trace(): void {
    const { ray, room, unit, fixedEye } = this;
    const dx = ray[0];
    const dy = ray[1];
    const dz = ray[2];
    let to = ray[4];
    if (dz * to < room[2]) to = room[2] / dz;
    else if (dz * to > room[5]) to = room[5] / dz;
    if (dy * to < room[1]) to = room[1] / dy;
    else if (dy * to > room[4]) to = room[4] / dy;
    if (dx * to < room[0]) to = room[0] / dx;
    else if (dx * to > room[3]) to = room[3] / dx;
    let longest = Math.abs(dy) > Math.abs(dx) ? 1 : 0;
    if (Math.abs(dz) > Math.abs(ray[longest])) longest = 2;
    const pace = Math.abs(ray[longest]);
    const perStep = 1 / pace;
    // Counted along the ray, voxel centres on the longest axis are at whole numbers, and the eye is at `offset`.
    const offset = ray[longest] > 0 ? this.eye[longest] - 0.5 : 0.5 - this.eye[longest];
    const first = Math.ceil(offset + pace * ray[3]);
    const steps = Math.floor(offset + pace * to) - first + 1;
    if (!(steps > 0)) return;
    const stepX = dx * perStep * unit[0];
    const stepY = dy * perStep * unit[1];
    const stepZ = dz * perStep * unit[2];
    const lead = first - offset;
    this.walk(
      (fixedEye[0] + stepX * lead) | 0,
      (fixedEye[1] + stepY * lead) | 0,
      (fixedEye[2] + stepZ * lead) | 0,
      Math.floor(stepX + 0.5) | 0,
      Math.floor(stepY + 0.5) | 0,
      Math.floor(stepZ + 0.5) | 0,
      steps | 0,
    );
  }

  /** Integer overflow and the masks together are the ring's wrap-around. */
  private walk(
    x: number,
    y: number,
    z: number,
    stepX: number,
    stepY: number,
    stepZ: number,
    steps: number,
  ): void {
    const { evidence, mask } = this;
    const { cells } = evidence;
    const maskX = mask[0];
    const maskY = mask[1];
    const maskZ = mask[2];
    for (; steps > 0; steps--) {
      const index = ((x >> X_FRACTION) & maskX) | (((y & maskY) | (z & maskZ)) >>> ROW_FRACTION);
      if (cells[index] !== FREE) evidence.miss(index);
      x = (x + stepX) | 0;
      y = (y + stepY) | 0;
      z = (z + stepZ) | 0;
    }
  }
}
