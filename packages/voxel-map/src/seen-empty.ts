import type { DepthFrame } from "@goshawk/geometry";
import type { SensorModel, SensorView } from "./sensor-view.ts";

/** A voxel is judged only from so near that something this thick, in metres, cannot hide between two pixels. */
const THINNEST_OBSTACLE = 0.03;
const LEAST_VALID_SHARE = 0.75;

/** Those of the `cells`, in the word that starts at x, which the frame looks right through. */
export type EmptinessTest = (cells: number, x: number, y: number, z: number) => number;

export function emptinessTest(
  frame: DepthFrame,
  view: SensorView,
  sensor: SensorModel,
  voxel: number,
): EmptinessTest {
  return (cells, x, y, z) => {
    let empty = 0;
    for (let rest = cells; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      if (looksThrough(frame, view, sensor, voxel, x + 31 - Math.clz32(bit), y, z)) empty |= bit;
    }
    return empty;
  };
}

/** Whether no pixel that overlaps a voxel returns from it or from before it. */
function looksThrough(
  { depth, intrinsics }: DepthFrame,
  { eye, forward, left, up }: SensorView,
  sensor: SensorModel,
  voxel: number,
  i: number,
  j: number,
  k: number,
): boolean {
  const { width, height, fx, fy, cx, cy } = intrinsics;
  const halfDiagonal = (voxel * Math.sqrt(3)) / 2;
  const nearest = sensor.minRange + 2 * halfDiagonal;
  const farthest = Math.min(THINNEST_OBSTACLE * Math.min(fx, fy), sensor.range / 2) - halfDiagonal;
  const toMetres = voxel * voxel;
  const x = i + 0.5 - eye[0];
  const y = j + 0.5 - eye[1];
  const z = k + 0.5 - eye[2];
  const ahead = (x * forward[0] + y * forward[1] + z * forward[2]) * toMetres;
  if (ahead < nearest || ahead > farthest) return false;
  const side = ((x * left[0] + y * left[1] + z * left[2]) * toMetres) / ahead;
  const rise = ((x * up[0] + y * up[1] + z * up[2]) * toMetres) / ahead;
  const spread = halfDiagonal / (ahead - halfDiagonal);
  const halfWidth = fx * spread * Math.sqrt(1 + side * side);
  const halfHeight = fy * spread * Math.sqrt(1 + rise * rise);
  const firstU = Math.floor(cx - fx * side - halfWidth);
  const lastU = Math.ceil(cx - fx * side + halfWidth);
  const firstV = Math.floor(cy - fy * rise - halfHeight);
  const lastV = Math.ceil(cy - fy * rise + halfHeight);
  if (firstU < 0 || firstV < 0 || lastU >= width || lastV >= height) return false;
  const beyond = ahead + halfDiagonal;
  let valid = 0;
  // From the bottom, because most crossed voxels are floor, and fail there at once.
  for (let v = lastV; v >= firstV; v--) {
    for (let u = firstU; u <= lastU; u++) {
      const d = depth[v * width + u];
      if (d > beyond) valid++;
      else if (d > 0) return false;
    }
  }
  return valid >= LEAST_VALID_SHARE * (lastU - firstU + 1) * (lastV - firstV + 1);
}
