import { mountPose, type Config } from "@goshawk/config";
import { composePoses, invertPose, radians, transformPoint, type Vec3 } from "@goshawk/geometry";
import { isWorldFrame, type Reading } from "@goshawk/ros";
import { about, median, type Finding } from "./finding.ts";
import { FEWEST_POINTS, shareOf, type Stance } from "./sample.ts";

export type CloudReading = Extract<Reading, { kind: "cloud" }>;

/** Shares of a cloud within the sensor's view, below which a reading of it is doubted and above which it is believed. */
const FIT = { poor: 0.8, good: 0.97 };
/** Half angles that take in common depth cameras, whatever is configured, degrees. */
const ANY_CAMERA = { across: 60, down: 45 };
export const WORLD_REMEDY =
  "Set --topic to the driver's own cloud, in the sensor's frame: the agent places each one by the autopilot's pose.";

const finding = about("cloud frame");

/** A sensor's points lie in its view. If they do so only when read in other axes, those are the cloud's. */
export function checkCloudFrame(
  config: Config,
  { frameId, wasOptical, registeredIn }: CloudReading,
  points: readonly Vec3[],
  stance: Stance | undefined,
): Finding | undefined {
  if (registeredIn !== undefined) return undefined;
  if (isWorldFrame(frameId) || config.agent.ros.goalFrames.includes(frameId)) {
    return finding.error(`the cloud is already in the world frame "${frameId}"`, WORLD_REMEDY);
  }
  if (points.length < FEWEST_POINTS) return undefined;
  const asSent = wasOptical ? points.map(([x, y, z]): Vec3 => [-y, -z, x]) : points;
  const otherwise = wasOptical ? asSent : points.map(([x, y, z]): Vec3 => [z, -x, -y]);
  const fit = fitOf(config, points);
  if (fit < FIT.poor && fitOf(config, otherwise) > FIT.good) {
    const [taken, real] = wasOptical ? ["optical", "body"] : ["body", "optical"];
    return finding.error(
      `the cloud in "${frameId}" is read in ${taken} axes, but fits the sensor's view only in ${real} axes (${wasOptical ? "x" : "z"} forward)`,
      `Set agent.ros.cloudAxes to ${real}.`,
    );
  }
  if (stance && looksLikeWorld(config, asSent, stance, fit)) {
    return finding.error(
      `the cloud in "${frameId}" seems to be in the world frame already: it makes better sense as seen from where the vehicle is`,
      WORLD_REMEDY,
    );
  }
  return undefined;
}

/** Whether the points make better sense once the sensor's own pose is taken out of them. `fit` is theirs as they are. */
function looksLikeWorld(config: Config, points: readonly Vec3[], stance: Stance, fit: number): boolean {
  const sensor = composePoses(stance, mountPose(config));
  const toSensor = invertPose(sensor);
  const seen = points.map((point) => transformPoint(toSensor, point));
  const [fromOrigin, fromVehicle] = [[0, 0], stance.position].map(([east, north]) =>
    median(points.map(([x, y]) => Math.hypot(x - east, y - north))),
  );
  if (fromOrigin > config.camera.range && fromOrigin > 3 * fromVehicle) return true;
  const fitSeen = fitOf(config, seen);
  const ground = config.agent.preflight.groundHeight ?? 0;
  if (fitSeen < FIT.poor || shareBeneath(points, ground - 0.5) > 0.05) return false;
  // From far enough away any cloud fits a view, but then it no longer fills it.
  const [filled, filledSeen] = [points, seen].map((cloud) =>
    directionsFilled(cloud.filter((point) => isInView(config, point, false))),
  );
  if (fitSeen > fit + 0.1 && filledSeen > 0.6 * filled) return true;
  if (stance.isOnGround || stance.position[2] - ground < 0.8) return false;
  // Near the origin both readings may fill the view. One that puts the ground in its place needs no other.
  if (
    hasGroundAt(
      ground,
      points.map((point) => transformPoint(sensor, point)),
    )
  )
    return false;
  if (fitSeen > FIT.good && filledSeen > 1.3 * filled) return true;
  // A sensor in the air cannot have the ground at its own height.
  return fromVehicle < 1.5 * fromOrigin && hasGroundAt(ground, points);
}

function hasGroundAt(ground: number, points: readonly Vec3[]): boolean {
  const level = median(points.map(([, , z]) => z).filter((z) => Math.abs(z - ground) < 0.3));
  return (
    shareOf(points, ([, , z]) => Math.abs(z - level) < 0.15) > 0.15 &&
    shareBeneath(points, level - 0.15) < 0.05
  );
}

/** With room for the noise of far returns. */
function shareBeneath(points: readonly Vec3[], height: number): number {
  return shareOf(points, ([x, y, z]) => z < height - 0.02 * Math.hypot(x, y));
}

/** How many cells of five degrees hold a point. */
function directionsFilled(points: readonly Vec3[]): number {
  const cell = (angle: number): number => Math.floor(angle / radians(5));
  return new Set(
    points.map(([x, y, z]) => 100 * cell(Math.atan2(y, x)) + cell(Math.atan2(z, Math.hypot(x, y)))),
  ).size;
}

function fitOf(config: Config, points: readonly Vec3[]): number {
  return shareOf(points, (point) => isInView(config, point, true));
}

/** With a few degrees to spare. `isGenerous` allows for a camera whose own angles were never configured. */
export function isInView({ camera }: Config, [x, y, z]: Vec3, isGenerous: boolean): boolean {
  const spare = radians(3);
  const azimuth = Math.abs(Math.atan2(y, x));
  if (camera.lidar) {
    const [low, high] = camera.lidar.elevation.map(radians);
    const elevation = Math.atan2(z, Math.hypot(x, y));
    return (
      elevation > low - spare &&
      elevation < high + spare &&
      azimuth < radians(camera.lidar.azimuth) / 2 + spare
    );
  }
  const across = radians(camera.horizontalFov) / 2;
  const down = Math.atan((Math.tan(across) * camera.height) / camera.width);
  const limit = (own: number, any: number): number => Math.max(own + spare, isGenerous ? radians(any) : 0);
  return (
    azimuth < limit(across, ANY_CAMERA.across) && Math.atan2(Math.abs(z), x) < limit(down, ANY_CAMERA.down)
  );
}
