import type { DepthFrame } from "@goshawk/geometry";
import { CameraBlanks } from "../measurement/camera-blanks.ts";
import { ReturnFilter } from "../measurement/return-filter.ts";
import type { SensorModel } from "../measurement/sensor-model.ts";
import { fastestKernels } from "../pixels/fastest.ts";
import { Frustum } from "../projection/frustum.ts";
import { PinholeImage } from "../projection/pinhole-image.ts";
import { sensorView } from "../projection/sensor-view.ts";
import { markReturns } from "./depth-returns.ts";
import { PixelRays } from "./pixel-rays.ts";
import type { RayTracer } from "./ray-tracer.ts";
import type { Sweep } from "./sweep.ts";

/** Gathers the evidence of a depth image. */
export class DepthFusion {
  private readonly rays: PixelRays;
  private readonly filter: ReturnFilter;
  private readonly blanks: CameraBlanks;
  private returns: Float32Array = new Float32Array(0);
  private clear: Float32Array = new Float32Array(0);

  constructor(
    private readonly tracer: RayTracer,
    private readonly sweep: Sweep,
    private readonly sensor: SensorModel,
    private readonly voxel: number,
  ) {
    this.rays = new PixelRays(tracer, sensor, voxel);
    this.blanks = new CameraBlanks(sensor.range);
    this.filter = new ReturnFilter(sensor);
  }

  gather(frame: DepthFrame): void {
    const { tracer, sensor, voxel, sweep, rays } = this;
    const view = sensorView(frame.pose, tracer.evidence.corner, voxel);
    // From farther off, quarters of cells would wrap around in 32 bits.
    if (view.eye.some((value) => Math.abs(value) > 2 ** 28)) return;
    const image = this.imageOf(frame);
    markReturns(tracer.evidence, { ...frame, depth: image.returns }, view, sensor);
    sweep.weighHits(image, view);
    if (!tracer.startFrom(view.eye)) return;
    rays.begin(image.clear, frame.intrinsics, view);
    rays.scout();
    sweep.run(image, view, new Frustum(view, frame.intrinsics, sensor.range, voxel), rays);
  }

  private imageOf(frame: DepthFrame): PinholeImage {
    const { depth, intrinsics } = frame;
    if (this.needsNothing(depth)) return new PinholeImage(intrinsics, depth, depth);
    if (this.returns.length !== depth.length)
      [this.returns, this.clear] = [new Float32Array(depth.length), new Float32Array(depth.length)];
    this.dropFalseReturns(frame);
    const image = new PinholeImage(intrinsics, this.returns, this.clear);
    const region = { firstU: 0, endU: image.width, firstV: 0, endV: image.height };
    if (this.sensor.view !== undefined) this.blanks.fill(image, region, frame.pose);
    return image;
  }

  /** An exact camera's image seldom has anything to drop or to fill. */
  private needsNothing(depth: Float32Array): boolean {
    const { isExact, bodyReach } = this.filter;
    if (!isExact) return false;
    if (bodyReach === 0 && this.sensor.view === undefined) return true;
    for (let pixel = 0; pixel < depth.length; pixel++) if (!(depth[pixel] > bodyReach)) return false;
    return true;
  }

  /** Leaves NaN in `clear` for a blank, and zero where the view is blocked. */
  private dropFalseReturns(frame: DepthFrame): void {
    const { returns, clear, filter } = this;
    const { depth, intrinsics } = frame;
    const { width, height } = intrinsics;
    const rough = fastestKernels().sift(
      { depth, width, height },
      this.sensor.range,
      filter.smoothness,
      returns,
    );
    clear.set(returns);
    for (let n = 0; n < rough.length; n++) {
      const pixel = rough[n];
      const v = (pixel / width) | 0;
      const kind = depth[pixel] > 0 ? filter.classify(frame, pixel - v * width, v) : "airframe";
      if (kind === "surface") continue;
      returns[pixel] = NaN;
      if (kind !== "flying") clear[pixel] = kind === "airframe" ? 0 : NaN;
    }
  }
}
