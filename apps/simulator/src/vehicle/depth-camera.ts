import { mountPose, type Config } from "@goshawk/config";
import {
  composePoses,
  pinhole,
  radians,
  type DepthFrame,
  type Intrinsics,
  type Pose,
  type SensorFrame,
} from "@goshawk/geometry";
import { DepthRenderer, type World } from "@goshawk/world";
import { DepthNoise } from "./depth-noise.ts";
import { Random } from "./random.ts";

/** A depth camera fixed to the body, with the configured flaws. */
export class DepthCamera {
  readonly intrinsics: Intrinsics;
  private readonly mount: Pose;
  private readonly renderer: DepthRenderer;
  private readonly random: Random;
  private readonly noise: DepthNoise;
  private readonly droppedFrames: number;
  private readonly spareBuffers: Float32Array[] = [];

  constructor(world: World, config: Config, seed: number) {
    const { camera, simulator } = config;
    this.intrinsics = pinhole(camera.width, camera.height, radians(camera.horizontalFov));
    this.mount = mountPose(config);
    this.renderer = new DepthRenderer(world, this.intrinsics, camera.range);
    this.random = new Random(seed, "camera");
    this.noise = new DepthNoise({ ...camera, dropouts: simulator.dropouts }, this.random);
    this.droppedFrames = simulator.droppedFrames;
  }

  /** The view from the body's true pose, labelled with its estimated one; undefined if the frame is dropped. */
  capture(time: number, body: Pose, estimate: Pose = body): DepthFrame | undefined {
    if (this.random.uniform() < this.droppedFrames) return undefined;
    const { intrinsics } = this;
    const depth = this.spareBuffers.pop() ?? new Float32Array(intrinsics.width * intrinsics.height);
    this.renderer.render(composePoses(body, this.mount), depth);
    this.noise.apply(depth);
    return { kind: "depth", time, pose: composePoses(estimate, this.mount), intrinsics, depth };
  }

  /** Lets a later frame reuse this one's buffer. */
  release(frame: SensorFrame): void {
    if (frame.kind === "depth") this.spareBuffers.push(frame.depth);
  }
}
