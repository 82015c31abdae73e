import type { Config } from "@goshawk/config";
import { composePoses, invertPose, type Pose, type SensorFrame } from "@goshawk/geometry";
import type { RecordedFrame } from "@goshawk/ros";
import { findAirframe, type Airframe } from "../camera/airframe.ts";
import { applyMask, type Mask } from "../camera/mask.ts";
import { correctForMotion, pinOwnReturns } from "../camera/sweep.ts";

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

/** The frame as the flight would hand it to the map: masked, and corrected for motion. */
export function prepareFrame(
  { frame, body = frame.pose, sweep }: RecordedFrame,
  { vehicle, camera }: Pick<Config, "vehicle" | "camera">,
  mask: Mask | undefined,
  onProblem: (problem: string) => void,
): SensorFrame {
  if (mask) applyMask(mask, frame);
  if (frame.kind === "depth" || sweep === undefined) return frame;
  const own = { mount: mountOf(frame, body), radius: vehicle.radius, minRange: camera.minRange };
  pinOwnReturns(frame.points, sweep.offsets, own);
  const corrected = correctForMotion(frame, sweep.offsets, sweep.poseAt);
  if (corrected === undefined) onProblem("a sweep reaches beyond the poses, and is not corrected for motion");
  return corrected ?? frame;
}

/** tf may know better than the settings. */
function mountOf(frame: SensorFrame, body: Pose): Pose {
  return composePoses(invertPose(body), frame.pose);
}
