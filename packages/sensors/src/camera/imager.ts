import { mountPose, type Config } from "@goshawk/config";
import type { Intrinsics, Pose } from "@goshawk/geometry";
import { DepthRenderer, type World } from "@goshawk/world";
import { propellers } from "../airframe.ts";

/** The true depth of each pixel: the world, behind whatever shows of the airframe. */
export class Imager {
  private readonly renderer: DepthRenderer;
  private readonly airframe: { readonly pixel: number; readonly depth: number }[] = [];

  constructor(world: World, config: Config, intrinsics: Intrinsics, reach: number) {
    this.renderer = new DepthRenderer(world, intrinsics, reach);
    if (!config.simulator.airframeInView) return;
    const image = new Float32Array(intrinsics.width * intrinsics.height);
    new DepthRenderer(propellers(config.vehicle.radius), intrinsics, reach).render(mountPose(config), image);
    image.forEach((depth, pixel) => {
      if (depth < Infinity) this.airframe.push({ pixel, depth });
    });
  }

  render(pose: Pose, image: Float32Array, time: number): void {
    this.renderer.render(pose, image, time);
    for (const { pixel, depth } of this.airframe) image[pixel] = Math.min(image[pixel], depth);
  }
}
