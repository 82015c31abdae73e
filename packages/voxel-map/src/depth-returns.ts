import type { DepthFrame } from "@goshawk/geometry";
import type { Evidence } from "./evidence.ts";
import type { SensorView } from "./sensor-view.ts";

/** Marks the voxel of every return. No pixel is skipped, so nothing thin is lost. */
export function markReturns(evidence: Evidence, frame: DepthFrame, view: SensorView, range: number): void {
  // From farther off, cells would wrap around in 32 bits.
  if (view.eye.some((value) => Math.abs(value) > 2 ** 30)) return;
  const cells = new Int32Array(frame.intrinsics.width + 1);
  for (let v = 0; v < frame.intrinsics.height; v++)
    markCells(evidence, cells, cellsOfRow(frame, view, range, v, cells));
}

/** Lists the cells that a row's returns lie in, in 11, 10 and 10 bits and without neighbouring repeats. */
function cellsOfRow(
  { depth, intrinsics }: DepthFrame,
  { eye, forward, left, up }: SensorView,
  range: number,
  v: number,
  cells: Int32Array,
): number {
  const { width, fx, fy, cx, cy } = intrinsics;
  // One cell more, so that truncating toward zero cannot carry a point just outside the window into it.
  const eyeX = eye[0] + 1;
  const eyeY = eye[1] + 1;
  const eyeZ = eye[2] + 1;
  const stepX = -left[0] / fx;
  const stepY = -left[1] / fx;
  const stepZ = -left[2] / fx;
  let rayX = forward[0] + (up[0] * (cy - v)) / fy - cx * stepX;
  let rayY = forward[1] + (up[1] * (cy - v)) / fy - cx * stepY;
  let rayZ = forward[2] + (up[2] * (cy - v)) / fy - cx * stepZ;
  let count = 0;
  let last = 0;
  for (
    let pixel = v * width, end = pixel + width;
    pixel < end;
    pixel++, rayX += stepX, rayY += stepY, rayZ += stepZ
  ) {
    const d = depth[pixel];
    if (!(d <= range && d > 0)) continue;
    const x = (eyeX + rayX * d) | 0;
    const y = (eyeY + rayY * d) | 0;
    const z = (eyeZ + rayZ * d) | 0;
    if (((x >> 1) | y | z) >>> 10 !== 0) continue;
    const cell = x | (y << 11) | (z << 21);
    cells[count] = cell;
    // Adds one if the cell is new. A branch here would be mispredicted at every voxel's edge.
    count = (count + ((0 - (cell ^ last)) >>> 31)) | 0;
    last = cell;
  }
  return count;
}

function markCells(evidence: Evidence, cells: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) {
    evidence.markHit((cells[i] & 2047) - 1, ((cells[i] >> 11) & 1023) - 1, (cells[i] >> 21) - 1);
  }
}
