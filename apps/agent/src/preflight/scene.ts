import { mountPose, type Config } from "@goshawk/config";
import {
  cross,
  dot,
  norm,
  normalize,
  radians,
  rotate,
  subtract,
  transformPoint,
  type Quaternion,
  type Vec3,
} from "@goshawk/geometry";
import type { Reading } from "@goshawk/ros";
import { round } from "../figures.ts";
import { about, median, type Finding } from "./finding.ts";

/** How the vehicle stands or hovers while the frame is taken. */
interface Stance {
  readonly orientation: Quaternion;
  readonly isOnGround: boolean;
}

const SAMPLES = 1500;
const PLANE_TRIALS = 200;
const FEWEST_POINTS = 100;
const [NEAREST_PLAUSIBLE, FARTHEST_PLAUSIBLE] = [0.05, 100];
const MOUNT_REMEDY =
  "Correct camera.mount: metres forward, left and up, and roll, pitch and yaw in degrees, positive pitch looking down.";

const mounting = about("mounting");

/** Whether one frame makes sense with the configured scale and mounting. */
export function checkScene(config: Config, reading: Reading, stance: Stance | undefined): Finding[] {
  const { points, blindShare } = sample(reading);
  const scale = checkScale(points, blindShare);
  const mount = checkMount(config, reading);
  if (mount) return [scale, mount];
  if (scale.level === "error" || stance === undefined) return [scale];
  return [scale, checkView(config, points, stance)];
}

/** A spread of the frame's returns, in the sensor's frame. */
function sample(reading: Reading): { points: Vec3[]; blindShare: number } {
  const count = reading.kind === "depth" ? reading.depth.length : reading.points.length / 3;
  const taken = Math.min(count, SAMPLES);
  const points: Vec3[] = [];
  let open = 0;
  for (let turn = 0; turn < taken; turn++) {
    // The golden ratio keeps the samples out of step with the rows.
    const index = taken === count ? turn : Math.floor(((turn * 0.618_033_988_75) % 1) * count);
    const point = pointAt(reading, index);
    if (point[0] === Infinity) open += 1;
    else if (norm(point) > 0 && Number.isFinite(norm(point))) points.push(point);
  }
  return { points, blindShare: taken === 0 ? 1 : 1 - (points.length + open) / taken };
}

function pointAt(reading: Reading, index: number): Vec3 {
  if (reading.kind === "cloud") {
    return [reading.points[3 * index], reading.points[3 * index + 1], reading.points[3 * index + 2]];
  }
  const { width, fx, fy, cx, cy } = reading.intrinsics;
  const depth = Math.max(reading.depth[index], 0);
  return [depth, (depth * (cx - (index % width))) / fx, (depth * (cy - Math.floor(index / width))) / fy];
}

function checkScale(points: readonly Vec3[], blindShare: number): Finding {
  const finding = about("depth scale");
  const units =
    "32FC1 images and clouds must be in metres, and 16UC1 images in millimetres: correct the driver.";
  const ranges = points.map(norm);
  const typical = median(ranges);
  if (typical > FARTHEST_PLAUSIBLE) {
    return finding.error(
      `half the returns are beyond ${Math.round(typical)} m, which looks like millimetres`,
      units,
    );
  }
  if (ranges.length > 0 && Math.max(...ranges) < NEAREST_PLAUSIBLE) {
    return finding.error(`every return is within ${NEAREST_PLAUSIBLE} m`, `Uncover the lens. ${units}`);
  }
  if (blindShare > 0.9) {
    return finding.warning(
      `${Math.round(blindShare * 100)}% of the frame is invalid, and invalid is not free space`,
      "Uncover the lens. If this camera marks open space with NaN, set agent.ros.nan to free.",
    );
  }
  return finding.ok(
    ranges.length === 0 ? "nothing is in range" : `the median return is at ${round(typical)} m`,
  );
}

/** What is wrong with the mounting whatever the camera sees. */
function checkMount(config: Config, reading: Reading): Finding | undefined {
  const { position, orientation } = mountPose(config);
  if (norm(position) > config.vehicle.radius) {
    const message = `the camera is ${round(norm(position))} m from the centre, outside vehicle.radius (${config.vehicle.radius})`;
    return mounting.error(message, MOUNT_REMEDY);
  }
  if (reading.kind === "cloud") return undefined;
  const { width, height, fx, fy } = reading.intrinsics;
  const [x, y, z, w] = orientation;
  const [ahead, left, up] = rotate([-x, -y, -z, w], [1, 0, 0]);
  const seesAhead = Math.abs(left) * fx < (ahead * width) / 2 && Math.abs(up) * fy < (ahead * height) / 2;
  return seesAhead
    ? undefined
    : mounting.error("the way straight ahead is out of the camera's view", MOUNT_REMEDY);
}

function checkView(config: Config, inSensor: readonly Vec3[], { orientation, isOnGround }: Stance): Finding {
  const mount = mountPose(config);
  // Level axes, from the vehicle's centre.
  const points = inSensor
    .filter((point) => norm(point) <= config.camera.range)
    .map((point) => rotate(orientation, transformPoint(mount, point)));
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
  const share = (holds: (point: Vec3) => boolean): number => points.filter(holds).length / points.length;
  const isBuried = ([x, y, z]: Vec3): boolean =>
    -z > config.vehicle.radius + Math.hypot(x, y) * Math.tan(tolerance);
  if (isOnGround && share(isBuried) > 0.2) {
    return mounting.error("much of the view lies beneath the ground that the vehicle stands on", orElse);
  }
  if (!isOnGround && share((point) => norm(point) < config.vehicle.radius) > 0.01) {
    const remedy = "Keep legs and propellers out of view, or raise camera.minRange.";
    return mounting.warning("the camera sees something inside the vehicle's own ball", remedy);
  }
  return mounting.ok("nothing in view contradicts it");
}

/** The slope of a plane that holds half the points, if no level or upright one comes close. */
function slantOfMainPlane(points: readonly Vec3[], tolerance: number): number | undefined {
  let slanted = { support: 0, slope: 0 };
  let squareSupport = 0;
  for (let trial = 1; trial <= PLANE_TRIALS; trial++) {
    const [a, b, c] = [Math.SQRT2, Math.E, Math.PI].map(
      (stride) => points[Math.floor(((trial * stride) % 1) * points.length)],
    );
    const normal = normalize(cross(subtract(b, a), subtract(c, a)));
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
