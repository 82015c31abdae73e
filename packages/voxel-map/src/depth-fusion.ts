import type { DepthFrame } from "@goshawk/geometry";
import { markReturns } from "./depth-returns.ts";
import type { RayTracer } from "./ray-tracer.ts";
import { seenEmpty } from "./seen-empty.ts";
import { NOISE_MARGIN, sensorView, type SensorModel, type SensorView } from "./sensor-view.ts";

/** Voxels between neighbouring rays at the far end of a band. A voxel that they skip is met by the next frame's. */
const RAY_SPACING = 0.8;
/** Near the camera, where a hole would stop the vehicle and rays are few, none is left however it is rolled. */
const NEAR_RAY_SPACING = 0.55;
const NEAR_CELLS = 30;
const BAND_RATIO = 1.45;
const FIRST_BAND_CELLS = 6;

/** The depths over which every `stride`-th ray is traced; a stride need not be whole. */
interface Band {
  readonly from: number;
  readonly to: number;
  readonly stride: number;
  readonly firstColumn: number;
}

/** Neighbouring rays share most of their voxels, so each band of depth traces only as many as it needs. */
export function fuseDepth(
  tracer: RayTracer,
  frame: DepthFrame,
  sensor: SensorModel,
  voxel: number,
  count: number,
): void {
  const { evidence } = tracer;
  const view = sensorView(frame.pose, evidence.window, voxel);
  markReturns(evidence, frame, view, sensor.range);
  const focal = Math.min(frame.intrinsics.fx, frame.intrinsics.fy);
  // Irrational shifts never repeat, so neither a skipped voxel nor a dead pixel leaves a lasting hole.
  const [across, down] = [Math.SQRT2, Math.sqrt(3)].map((step) => (count * step) % 1);
  for (let to = tracer.startFrom(view.eye) ? sensor.range : 0; to > 0;) {
    const from = to > FIRST_BAND_CELLS * voxel ? to / BAND_RATIO : 0;
    const spacing = (to < NEAR_CELLS * voxel ? NEAR_RAY_SPACING : RAY_SPACING) * voxel;
    const stride = Math.max((spacing * focal) / to, 1);
    const band = { from, to, stride, firstColumn: across * stride };
    for (let v = down * stride; v < frame.intrinsics.height; v += stride)
      clearRow(tracer, frame, view, sensor, band, v | 0);
    to = from;
  }
  evidence.settle(seenEmpty(evidence.window, frame, view, sensor, voxel));
}

function clearRow(
  tracer: RayTracer,
  frame: DepthFrame,
  view: SensorView,
  sensor: SensorModel,
  band: Band,
  v: number,
): void {
  const { width, fx, fy, cx, cy } = frame.intrinsics;
  const { depth } = frame;
  const { eye, forward, left, up } = view;
  const { ray } = tracer;
  const { stride, from, to } = band;
  const { range } = sensor;
  const doubt = NOISE_MARGIN * sensor.noise;
  const height = tracer.evidence.window.size[2];
  const rise = (cy - v) / fy;
  const perColumn = 1 / fx;
  const rowX = forward[0] + up[0] * rise;
  const rowY = forward[1] + up[1] * rise;
  const rowZ = forward[2] + up[2] * rise;
  const leftEnd = eye[2] + (rowZ + left[2] * cx * perColumn) * from;
  const rightEnd = eye[2] + (rowZ + left[2] * (cx - width) * perColumn) * from;
  if (Math.max(leftEnd, rightEnd) < 0 || Math.min(leftEnd, rightEnd) > height) return;
  ray[3] = from;
  for (let column = band.firstColumn; column < width; column += stride) {
    const u = column | 0;
    const d = depth[v * width + u];
    if (!(d > from)) continue;
    const side = (cx - u) * perColumn;
    // Some cameras apply their range along the ray, so no return vouches only for that much.
    const seen = d <= range ? d : range / Math.sqrt(1 + side * side + rise * rise);
    const clear = seen - doubt * seen * seen;
    ray[0] = rowX + left[0] * side;
    ray[1] = rowY + left[1] * side;
    ray[2] = rowZ + left[2] * side;
    ray[4] = clear < to ? clear : to;
    tracer.trace();
  }
}
