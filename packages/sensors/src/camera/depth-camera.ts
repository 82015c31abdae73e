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
import type { World } from "@goshawk/world";
import { Random } from "../random.ts";
import { DEPTH_MODELS, type DepthModel } from "./depth-model.ts";

/** A depth camera fixed to the body, with the configured flaws. */
export class DepthCamera {
  readonly intrinsics: Intrinsics;
  private readonly mount: Pose;
  private readonly random: Random;
  private readonly measure: DepthModel;
  private readonly droppedFrames: number;
  private readonly spareBuffers: Float32Array[] = [];

  constructor(world: World, config: Config, seed: number) {
    const { camera, simulator } = config;
    this.intrinsics = pinhole(camera.width, camera.height, radians(camera.horizontalFov));
    this.mount = mountPose(config);
    this.random = new Random(seed, "camera");
    this.measure = DEPTH_MODELS[simulator.depthModel](world, config, this.intrinsics, this.random);
    this.droppedFrames = simulator.droppedFrames;
  }

  /** The view from the body's true pose, labelled with its estimated one; undefined if the frame is dropped. */
  capture(time: number, body: Pose, estimate: Pose = body): DepthFrame | undefined {
    if (this.random.uniform() < this.droppedFrames) return undefined;
    const { intrinsics } = this;
    const depth = this.spareBuffers.pop() ?? new Float32Array(intrinsics.width * intrinsics.height);
    this.measure(composePoses(body, this.mount), depth, time);
    return { kind: "depth", time, pose: composePoses(estimate, this.mount), intrinsics, depth };
  }

  /** Lets a later frame reuse this one's buffer. */
  release(frame: SensorFrame): void {
    if (frame.kind === "depth") this.spareBuffers.push(frame.depth);
  }
}
