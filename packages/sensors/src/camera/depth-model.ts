import type { Config } from "@goshawk/config";
import type { Intrinsics, Pose } from "@goshawk/geometry";
import type { World } from "@goshawk/world";
import type { Random } from "../random.ts";
import { StereoMatcher } from "../stereo/matcher.ts";
import { StereoNoise } from "../stereo/noise.ts";
import { Texture } from "../stereo/texture.ts";
import { DepthNoise } from "./depth-noise.ts";
import { Imager } from "./imager.ts";

/** Fills an image with what the camera reports from a pose, at a time. */
export type DepthModel = (pose: Pose, depth: Float32Array, time: number) => void;
type Builder = (world: World, config: Config, intrinsics: Intrinsics, random: Random) => DepthModel;

export const DEPTH_MODELS: Readonly<Record<Config["simulator"]["depthModel"], Builder>> = {
  ideal(world, config, intrinsics, random) {
    const { camera, simulator } = config;
    const imager = new Imager(world, config, intrinsics, camera.range);
    const noise = new DepthNoise({ ...camera, dropouts: simulator.dropouts }, random);
    return (pose, depth, time) => {
      imager.render(pose, depth, time);
      noise.apply(depth);
    };
  },

  stereo(world, config, intrinsics, random) {
    const { camera, simulator } = config;
    const { stereo, dropouts } = simulator;
    const imager = new Imager(world, config, intrinsics, stereo.reach);
    const matcher = new StereoMatcher(intrinsics, stereo.baseline, camera.minRange);
    const texture = stereo.textureless.length > 0 ? new Texture(world, intrinsics, stereo) : undefined;
    const noise = new StereoNoise(intrinsics, { ...camera, ...stereo, dropouts }, random);
    const truth = new Float32Array(intrinsics.width * intrinsics.height);
    return (pose, depth, time) => {
      imager.render(pose, truth, time);
      matcher.match(truth, depth);
      texture?.blankPlainSurfaces(pose, truth, depth, time);
      noise.apply(pose, truth, depth);
    };
  },
};
