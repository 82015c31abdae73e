import type { Vec3 } from "@goshawk/geometry";
import type { Evidence } from "./evidence.ts";

/** Keeps rounding from taking a ray out of the window, in cells. */
const EDGE = 0.002;
/** Bits of the fixed point below the cell's index. The longest ray drifts by less than 0.001 cells. */
const FRACTION = 20;
const ONE = 1 << FRACTION;

/** Marks as crossed the voxels along rays from one point. Points are in cells, from the evidence's corner. */
export class RayTracer {
  /** The direction (0–2) and the stretch to trace (3, 4); an array, so that no number is boxed. */
  readonly ray: Float64Array = new Float64Array(5);
  private readonly eye: Float64Array = new Float64Array(3);
  /** From the eye to the window's low faces (0–2) and its high faces (3–5). */
  private readonly room: Float64Array = new Float64Array(6);

  constructor(readonly evidence: Evidence) {}

  /** Returns whether the point is inside the window, as it must be for `trace`. */
  startFrom(eye: Vec3): boolean {
    const { window, firstX } = this.evidence;
    this.eye.set(eye);
    return eye.every((value, axis) => {
      const inside = value - (axis === 0 ? firstX : 0);
      this.room[axis] = EDGE - inside;
      this.room[3 + axis] = window.size[axis] - EDGE - inside;
      return this.room[axis] < 0 && this.room[3 + axis] > 0;
    });
  }

  /**
   * Bresenham's line in 3-D along `ray`: one voxel for each step on the longest axis. The error terms start
   * from the true ray, not from a voxel's centre, so every voxel marked is one that the ray passes through.
   */
  trace(): void {
    const { ray, room, eye } = this;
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
    // Counted along the ray, voxel centres on the longest axis are at whole numbers, and the eye is at `offset`.
    const offset = ray[longest] > 0 ? eye[longest] - 0.5 : 0.5 - eye[longest];
    const first = Math.ceil(offset + pace * ray[3]);
    const steps = Math.floor(offset + pace * to) - first + 1;
    if (!(steps > 0)) return;
    const perStep = ONE / pace;
    const lead = (first - offset) * perStep;
    this.walk(
      (eye[0] * ONE + dx * lead) | 0,
      (eye[1] * ONE + dy * lead) | 0,
      (eye[2] * ONE + dz * lead) | 0,
      (dx * perStep) | 0,
      (dy * perStep) | 0,
      (dz * perStep) | 0,
      steps | 0,
    );
  }

  private walk(
    x: number,
    y: number,
    z: number,
    stepX: number,
    stepY: number,
    stepZ: number,
    steps: number,
  ): void {
    const { crossed, wordsPerRow, wordsPerLayer } = this.evidence;
    for (; steps > 0; steps--) {
      const row = Math.imul(z >> FRACTION, wordsPerLayer) + Math.imul(y >> FRACTION, wordsPerRow);
      crossed[(row + (x >> (FRACTION + 5))) | 0] |= 1 << (x >> FRACTION);
      x = (x + stepX) | 0;
      y = (y + stepY) | 0;
      z = (z + stepZ) | 0;
    }
  }
}
