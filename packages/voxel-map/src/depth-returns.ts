import type { DepthFrame } from "@goshawk/geometry";
import type { Evidence } from "./evidence.ts";
import { preciseUpTo, type SensorModel, type SensorView } from "./sensor-view.ts";

/** Marks the voxel of every return. No pixel is skipped, so nothing thin is lost. */
export function markReturns(
  evidence: Evidence,
  frame: DepthFrame,
  view: SensorView,
  sensor: SensorModel,
  voxel: number,
): void {
  // From farther off, cells would wrap around in 32 bits.
  if (view.eye.some((value) => Math.abs(value) > 2 ** 30)) return;
  const cells = new Int32Array(frame.intrinsics.width + 1);
  const precise = preciseUpTo(sensor, voxel) / (voxel * voxel);
  for (let v = 0; v < frame.intrinsics.height; v++) {
    markCells(evidence, cells, cellsOfRow(frame, view, sensor.range, v, cells), view, precise);
  }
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

/** A cell is rough if its offset from the eye, times `forward`, exceeds `precise`. */
function markCells(
  evidence: Evidence,
  cells: Int32Array,
  count: number,
  { eye, forward }: SensorView,
  precise: number,
): void {
  const [aheadX, aheadY, aheadZ] = forward;
  const limit = precise + aheadX * (eye[0] - 0.5) + aheadY * (eye[1] - 0.5) + aheadZ * (eye[2] - 0.5);
  for (let i = 0; i < count; i++) {
    const x = (cells[i] & 2047) - 1;
    const y = ((cells[i] >> 11) & 1023) - 1;
    const z = (cells[i] >> 21) - 1;
    evidence.markHit(x, y, z, x * aheadX + y * aheadY + z * aheadZ > limit);
  }
}
