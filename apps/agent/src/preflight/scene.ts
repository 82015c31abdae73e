import { mountPose, type Config } from "@goshawk/config";
import { dot, norm, radians, rotate, subtract, transformPoint, type Vec3 } from "@goshawk/geometry";
import { findMountingFault } from "@goshawk/navigator";
import type { Reading } from "@goshawk/ros";
import { round } from "../command-line/figures.ts";
import { checkCloudFrame } from "./cloud-frame.ts";
import { checkFloorDepth, checkUnits, standingHeight } from "./depth-scale.ts";
import { about, type Finding } from "./finding.ts";
import { findFloor } from "./floor.ts";
import { checkCloudView } from "./cloud-view.ts";
import { FEWEST_POINTS, sampleOf, shareOf, trialPlane, type Stance } from "./sample.ts";

const PLANE_TRIALS = 200;
const MOUNT_REMEDY =
  "Correct camera.mount: metres forward, left and up, and roll, pitch and yaw in degrees, positive pitch looking down.";

const mounting = about("mounting");

/** Whether one frame makes sense with the settings. After a fault the rest would only mislead, and is left out. */
export function checkScene(config: Config, reading: Reading, stance: Stance | undefined): Finding[] {
  if (reading.kind === "depth" && config.camera.lidar) {
    const remedy =
      "Set --topic to the lidar's PointCloud2, or remove camera.lidar and the preset that sets it.";
    return [about("field of view").error("camera.lidar is set, but the topic has depth images", remedy)];
  }
  const sample = sampleOf(config, reading);
  const misplaced = reading.kind === "cloud" && checkCloudFrame(config, reading, sample.scene, stance);
  if (misplaced) return [misplaced];
  const units = checkUnits(sample);
  const mount = checkMount(config, reading);
  if (mount) return [units, mount];
  if (units.level === "error") return [units];
  const floor = stance && findFloor(config, sample.scene, stance);
  const scale = (floor && checkFloorDepth(config, floor, stance)) ?? units;
  const view = reading.kind === "cloud" ? checkCloudView(config, reading, floor) : [];
  if (scale.level === "error" || stance === undefined) return [scale, ...view];
  return [scale, checkView(config, sample.scene, stance), ...view];
}

/** What is wrong with the mounting whatever the camera sees. */
function checkMount(config: Config, reading: Reading): Finding | undefined {
  const { position, orientation } = mountPose(config);
  if (norm(position) > config.vehicle.radius) {
    const message = `the camera is ${round(norm(position))} m from the centre, outside vehicle.radius (${config.vehicle.radius})`;
    return mounting.error(message, MOUNT_REMEDY);
  }
  const fault = findMountingFault(config);
  if (fault) return mounting.error(fault, MOUNT_REMEDY);
  if (reading.kind === "cloud") return undefined;
  const { width, height, fx, fy } = reading.intrinsics;
  const [x, y, z, w] = orientation;
  const [ahead, left, up] = rotate([-x, -y, -z, w], [1, 0, 0]);
  const seesAhead = Math.abs(left) * fx < (ahead * width) / 2 && Math.abs(up) * fy < (ahead * height) / 2;
  return seesAhead
    ? undefined
    : mounting.error("the way straight ahead is out of the camera's view", MOUNT_REMEDY);
}

function checkView(config: Config, inSensor: readonly Vec3[], stance: Stance): Finding {
  const mount = mountPose(config);
  // Level axes, from the vehicle's centre.
  const points = inSensor
    .filter((point) => norm(point) <= config.camera.range)
    .map((point) => rotate(stance.orientation, transformPoint(mount, point)));
  if (points.length < FEWEST_POINTS) return mounting.ok("too little is in range to judge it by");
  const tolerance = radians(config.agent.preflight.mountTolerance);
  const orElse = `${MOUNT_REMEDY} On a real slope, raise agent.preflight.mountTolerance.`;
  const slant = slantOfMainPlane(points, tolerance);
  if (slant !== undefined) {
    const degrees = Math.round(slant / radians(1));
    return mounting.error(
      `the view is filled by a plane that slopes by ${degrees}°: neither floor nor wall`,
      orElse,
    );
  }
  const isBuried = ([x, y, z]: Vec3): boolean =>
    -z > standingHeight(config, stance) + Math.hypot(x, y) * Math.tan(tolerance);
  if (stance.isOnGround && shareOf(points, isBuried) > 0.2) {
    return mounting.error("much of the view lies beneath the ground that the vehicle stands on", orElse);
  }
  return mounting.ok("nothing in view contradicts it");
}

/** The slope of a plane that holds half the points, if no level or upright one comes close. */
function slantOfMainPlane(points: readonly Vec3[], tolerance: number): number | undefined {
  let slanted = { support: 0, slope: 0 };
  let squareSupport = 0;
  for (let trial = 1; trial <= PLANE_TRIALS; trial++) {
    const { point: a, normal } = trialPlane(points, trial);
    if (norm(normal) === 0) continue;
    const support = points.filter(
      (point) => Math.abs(dot(normal, subtract(point, a))) < 0.015 * norm(point),
    ).length;
    const slope = Math.acos(Math.min(Math.abs(normal[2]), 1));
    if (Math.min(slope, Math.PI / 2 - slope) <= tolerance) squareSupport = Math.max(squareSupport, support);
    else if (support > slanted.support) slanted = { support, slope };
  }
  return slanted.support > Math.max(points.length / 2, 2 * squareSupport) ? slanted.slope : undefined;
}
