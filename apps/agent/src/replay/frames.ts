import type { Config } from "@goshawk/config";
import { composePoses, invertPose, type Pose, type SensorFrame } from "@goshawk/geometry";
import type { RecordedFrame } from "@goshawk/ros";
import { findAirframe, type Airframe } from "../camera/airframe.ts";
import type { Mask } from "../camera/mask.ts";
import { screened } from "../camera/screen.ts";
import { correctForMotion } from "../camera/sweep.ts";

/** What preflight would have found in the first frames. A recording does not say whether the vehicle flies. */
export function airframeIn(opening: readonly RecordedFrame[], { vehicle, camera }: Config): Airframe {
  const [{ frame, body = frame.pose }] = opening;
  const situation = {
    mount: mountOf(frame, body),
    radius: vehicle.radius,
    isFlying: false,
    azimuth: camera.lidar?.azimuth,
  };
  return findAirframe(
    opening.map(({ frame }) => frame),
    situation,
  );
}

/** The frame as the flight would hand it to the map: masked, thinned and corrected for motion. */
export function prepareFrame(
  { frame, body = frame.pose, sweep }: RecordedFrame,
  { vehicle, camera }: Pick<Config, "vehicle" | "camera">,
  mask: Mask | undefined,
  onProblem: (problem: string) => void,
): SensorFrame {
  const screen = { mount: mountOf(frame, body), radius: vehicle.radius, minRange: camera.minRange, mask };
  if (frame.kind === "depth") return screened(frame, screen);
  const { offsets, ...cloud } = screened({ ...frame, offsets: sweep?.offsets }, screen);
  if (sweep === undefined || offsets === undefined) return cloud;
  const corrected = correctForMotion(cloud, offsets, sweep.poseAt);
  if (corrected === undefined) onProblem("a sweep reaches beyond the poses, and is not corrected for motion");
  return corrected ?? cloud;
}

/** tf may know better than the settings. */
export function mountOf(frame: SensorFrame, body: Pose): Pose {
  return composePoses(invertPose(body), frame.pose);
}
