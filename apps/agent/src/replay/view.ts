import type { Config } from "@goshawk/config";
import { radians, type Pose } from "@goshawk/geometry";
import { findMountingFault } from "@goshawk/navigator";
import { WIDEST_CAMERA, withIntrinsics } from "../camera/field-of-view.ts";
import { describeMount, isMountConfigured, mountSetting, withMount } from "../camera/mount.ts";
import { mountOf } from "./frames.ts";
import type { Overview } from "./overview.ts";

/** Fewer points say nothing about their sensor's view. */
const FEWEST_POINTS = 100;

/** The settings with the mounting that tf gives, if that is what placed the frames and the planner can fly with it. */
export function withRecordedMount(
  config: Config,
  overview: Overview,
  onProblem: (problem: string) => void,
): Config {
  const mount = mountByTf(overview);
  if (mount === undefined) return config;
  const mounted = withMount(config, mount);
  const fault = findMountingFault(mounted);
  if (fault) onProblem(`a flight would refuse the mounting that tf gives: ${fault}`);
  return fault ? config : mounted;
}

export function describeRecordedMount(asked: Config, overview: Overview): string {
  const mount = mountByTf(overview);
  if (mount) return `${describeMount(mountSetting(mount))} (from tf)`;
  return `${describeMount(asked.camera.mount)} (${isMountConfigured(asked) ? "from camera.mount" : "the default"})`;
}

function mountByTf({ opening }: Overview): Pose | undefined {
  const first = opening.at(0);
  return first?.body && first.isMountFromTf ? mountOf(first.frame, first.body) : undefined;
}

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
