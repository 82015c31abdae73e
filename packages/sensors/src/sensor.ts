import type { Config } from "@goshawk/config";
import type { Pose, SensorFrame } from "@goshawk/geometry";
import type { World } from "@goshawk/world";
import { DepthCamera } from "./camera/depth-camera.ts";
import { Lidar } from "./lidar/lidar.ts";
import { texturelessModels } from "./stereo/texture.ts";

/** A sensor fixed to the body. It measures from the body's true pose, and labels its frames with the estimated one. */
export interface Sensor {
  /** Tells of the motion between two frames, to a sensor that measures all the while. */
  track?(time: number, body: Pose, estimate?: Pose): void;
  /** The frame that is complete at this time; undefined if it is lost. */
  capture(time: number, body: Pose, estimate?: Pose): SensorFrame | undefined;
  /** Lets a later frame reuse this one's buffer. */
  release?(frame: SensorFrame): void;
}

/** The lidar or the camera that the settings describe. */
export function createSensor(world: World, config: Config, seed: number): Sensor {
  return config.camera.lidar ? new Lidar(world, config, seed) : new DepthCamera(world, config, seed);
}

/** Throws if the settings name a model that the world lacks. */
export function checkSensor(world: World, config: Config): void {
  texturelessModels(world, config.simulator.stereo.textureless);
}
