import type { DepthFrame } from "@goshawk/geometry";
import type { Evidence } from "./evidence.ts";
import { seenEmpty } from "./seen-empty.ts";
import { NOISE_MARGIN, sensorView, type SensorModel, type SensorView } from "./sensor-view.ts";

/** Rays this many voxels apart reach every voxel between them, however the camera is rolled. */
const RAY_SPACING = 0.7;
/** Near the camera, where a hole would stop the vehicle and rays are cheap, they are twice as dense. */
const DENSE_WITHIN_CELLS = 25;
const COARSEST_STRIDE = 16;

/** `phase` shifts the thinned rays from frame to frame, so that a dead pixel leaves no lasting hole. */
export function fuseDepth(
  evidence: Evidence,
  frame: DepthFrame,
  sensor: SensorModel,
  voxel: number,
  phase: number,
): void {
  const view = sensorView(frame.pose, evidence.window, voxel);
  for (let v = 0; v < frame.intrinsics.height; v++) markReturns(evidence, frame, view, sensor.range, v);

  // Neighbouring rays share their first voxels, so only every `stride`-th one is traced near the camera.
  const focal = Math.min(frame.intrinsics.fx, frame.intrinsics.fy);
  evidence.ray.set(view.eye);
  for (let stride = COARSEST_STRIDE, from = 0; stride >= 1 && from < sensor.range; stride /= 2) {
    const denseUpTo = (RAY_SPACING * voxel * focal) / stride;
    const handOver = denseUpTo < DENSE_WITHIN_CELLS * voxel ? denseUpTo / 2 : denseUpTo;
    const band = { stride, from, to: stride === 1 ? sensor.range : Math.min(handOver, sensor.range), phase };
    for (let v = (phase * 5) % stride; v < frame.intrinsics.height; v += stride) {
      clearRow(evidence, frame, view, sensor, band, v);
    }
    from = band.to;
  }
  evidence.settle(seenEmpty(evidence.window, frame, view, sensor, voxel));
}

/** Every pixel counts here, so that nothing thin is lost. */
function markReturns(
  evidence: Evidence,
  frame: DepthFrame,
  view: SensorView,
  range: number,
  v: number,
): void {
  const { width, fx, fy, cx, cy } = frame.intrinsics;
  const { depth } = frame;
  const { eye, forward, left, up } = view;
  const { window } = evidence;
  const [eyeX, eyeY, eyeZ] = eye;
  const [sizeX, sizeY, sizeZ] = window.size;
  const [minX, minY, minZ] = window.origin;
  const stepX = -left[0] / fx;
  const stepY = -left[1] / fx;
  const stepZ = -left[2] / fx;
  const rowX = forward[0] + (up[0] * (cy - v)) / fy - cx * stepX;
  const rowY = forward[1] + (up[1] * (cy - v)) / fy - cx * stepY;
  const rowZ = forward[2] + (up[2] * (cy - v)) / fy - cx * stepZ;
  let lastCell = -1;
  for (let u = 0, pixel = v * width; u < width; u++, pixel++) {
    const d = depth[pixel];
    if (!(d > 0 && d <= range)) continue;
    const x = eyeX + (rowX + u * stepX) * d;
    const y = eyeY + (rowY + u * stepY) * d;
    const z = eyeZ + (rowZ + u * stepZ) * d;
    if (x < 0 || y < 0 || z < 0 || x >= sizeX || y >= sizeY || z >= sizeZ) continue;
    const cell = x | 0 | ((y | 0) << 10) | ((z | 0) << 20);
    if (cell === lastCell) continue;
    lastCell = cell;
    evidence.hit(window.index((x | 0) + minX, (y | 0) + minY, (z | 0) + minZ));
  }
}

/** The depths over which every `stride`-th ray is traced. */
interface Band {
  readonly stride: number;
  readonly from: number;
  readonly to: number;
  readonly phase: number;
}

function clearRow(
  evidence: Evidence,
  frame: DepthFrame,
  view: SensorView,
  sensor: SensorModel,
  band: Band,
  v: number,
): void {
  const { width, fx, fy, cx, cy } = frame.intrinsics;
  const { depth } = frame;
  const { eye, forward, left, up } = view;
  const { ray } = evidence;
  const { stride, from, to } = band;
  const { range, noise } = sensor;
  const height = evidence.window.size[2];
  const rise = (cy - v) / fy;
  ray[6] = from;
  for (let u = (band.phase * 3) % stride; u < width; u += stride) {
    const d = depth[v * width + u];
    if (!(d > from)) continue;
    const side = (cx - u) / fx;
    const climb = forward[2] + left[2] * side + up[2] * rise;
    const startHeight = eye[2] + climb * from;
    if (startHeight < 0 || startHeight > height) continue;
    // Some cameras apply their range along the ray, so no return vouches only for that much.
    const seen = d <= range ? d : range / Math.sqrt(1 + side * side + rise * rise);
    ray[7] = Math.min(seen - NOISE_MARGIN * noise * seen * seen, to);
    if (ray[7] < from) continue;
    ray[3] = forward[0] + left[0] * side + up[0] * rise;
    ray[4] = forward[1] + left[1] * side + up[1] * rise;
    ray[5] = climb;
    evidence.trace();
  }
}
