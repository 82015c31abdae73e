import type { Config } from "@goshawk/config";
import { radians } from "@goshawk/geometry";
import { WIDEST_CAMERA, withIntrinsics } from "../camera/field-of-view.ts";
import type { Overview } from "./overview.ts";

/** Fewer points say nothing about their sensor's view. */
const FEWEST_POINTS = 100;

/** The settings with the field of view of the sensor that made the recording. A configured lidar is believed. */
export function withRecordedView(config: Config, { opening, spread }: Overview): Config {
  const first = opening.at(0);
  if (first?.frame.kind === "depth") {
    return withIntrinsics(
      { ...config, camera: { ...config.camera, lidar: undefined } },
      first.frame.intrinsics,
    );
  }
  if (first === undefined || config.camera.lidar || spread.count < FEWEST_POINTS) return config;
  const { lidar } = spread;
  // A depth camera's cloud must not pass for a lidar's, whose blanks count as empty.
  const isLidar = lidar.azimuth > WIDEST_CAMERA || first.sweep !== undefined;
  return isLidar ? { ...config, camera: { ...config.camera, lidar } } : spread.asCamera(config);
}

export function describeView({ camera: { lidar, horizontalFov, width, height } }: Config): string {
  if (lidar) {
    return `a lidar, ${lidar.azimuth}° round, from ${lidar.elevation.join("° to ")}°, with gaps of ${lidar.gap}°`;
  }
  const verticalFov = (2 * Math.atan((Math.tan(radians(horizontalFov) / 2) * height) / width)) / radians(1);
  return `a camera, ${Math.round(horizontalFov)}° by ${Math.round(verticalFov)}°`;
}
