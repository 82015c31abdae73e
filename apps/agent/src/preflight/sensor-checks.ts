import { mountPose, type Config } from "@goshawk/config";
import type { Telemetry } from "@goshawk/mavlink";
import type { Reading } from "@goshawk/ros";
import { findAirframe, type Airframe } from "../camera/airframe.ts";
import type { Mask } from "../camera/mask.ts";
import type { Devices } from "../run/devices.ts";
import { round } from "../command-line/figures.ts";
import { checkRate, checkStamps, film, type Footage } from "./camera-checks.ts";
import { WORLD_REMEDY } from "./cloud-frame.ts";
import { about, hasError, type Finding } from "./finding.ts";
import { howToChooseOdometry } from "./likely-topic.ts";
import { checkNoise } from "./noise.ts";
import { checkProvenance } from "./provenance.ts";
import type { Stance } from "./sample.ts";
import { checkScene } from "./scene.ts";

/** Judges the sensor, and has the camera mask from now on what is stuck to it. */
export async function examineSensor(
  config: Config,
  { camera, autopilot: { telemetry } }: Devices,
  early: Footage,
  signal?: AbortSignal,
): Promise<Finding[]> {
  // The autopilot may have taken so long that the vehicle is no longer where it was filmed.
  const isOutdated = telemetry.state !== undefined && telemetry.poseAt(early.last.time) === undefined;
  const footage = (isOutdated && (await film(camera, 1, signal))) || early;
  const stance = stanceAt(telemetry, footage.last.time);
  const { findings, mask } = checkFrames(config, footage.frames, stance, telemetry.footing === "air");
  camera.screen({
    mount: mountPose(config),
    radius: config.vehicle.radius,
    minRange: config.camera.minRange,
    mask,
  });
  return [
    checkRate(config, footage),
    checkStamps(config, footage),
    ...checkProvenance(config, footage.last),
    ...(await withOdometryAdvice(config, findings, camera, signal)),
  ];
}

async function withOdometryAdvice(
  config: Config,
  findings: Finding[],
  camera: Devices["camera"],
  signal?: AbortSignal,
): Promise<Finding[]> {
  const inWorld = findings.find(({ remedy }) => remedy === WORLD_REMEDY);
  if (inWorld === undefined) return findings;
  const topics = await camera.topics(signal);
  const remedy = `${WORLD_REMEDY} ${howToChooseOdometry(config, typeof topics === "string" ? [] : topics)}`;
  return findings.map((found) => (found === inWorld ? { ...found, remedy } : found));
}

function stanceAt(telemetry: Telemetry, time: number): Stance | undefined {
  const pose = telemetry.poseAt(time) ?? telemetry.state;
  return pose && { ...pose, isOnGround: telemetry.footing === "ground" };
}

export function checkFrames(
  config: Config,
  frames: readonly Reading[],
  stance: Stance | undefined,
  isFlying: boolean,
): { findings: Finding[]; mask?: Mask } {
  const last = frames[frames.length - 1];
  const scene = checkScene(config, last, stance);
  if (hasError(scene)) return { findings: scene };
  const airframe = findAirframe(frames, {
    mount: mountPose(config),
    radius: config.vehicle.radius,
    isFlying,
    azimuth: config.camera.lidar?.azimuth,
  });
  const findings = [...scene, ...checkNoise(config, frames), ...describeAirframe(config, last, airframe)];
  return { findings, mask: airframe.mask };
}

function describeAirframe({ vehicle }: Config, { kind }: Reading, airframe: Airframe): Finding[] {
  const finding = about("airframe");
  const { parts, stuck, nearestObstacle = Infinity } = airframe;
  const counted = (count: number): string =>
    `${count} ${kind === "depth" ? "pixel" : "direction"}${count === 1 ? "" : "s"}`;
  const masked = "the flight masks that, and is blind there";
  const nearest = `something stays ${round(nearestObstacle)} m from the centre`;
  const remedy =
    "Move the vehicle clear of it. If it is part of the vehicle, raise vehicle.radius to take it in.";
  const findings = [
    parts > 0 && finding.note(`the vehicle itself shows in ${counted(parts)}; ${masked}`),
    stuck > 0 && finding.note(`a range is stuck in ${counted(stuck)}; ${masked}`),
    nearestObstacle < vehicle.radius
      ? finding.warning(
          `${nearest}, and reaches outside vehicle.radius or fills the view, so it is not masked; only its returns inside that radius are dropped`,
          remedy,
        )
      : nearestObstacle < Infinity &&
        finding.note(
          `${nearest}, outside vehicle.radius, and counts as an obstacle unless it is below camera.minRange`,
          remedy,
        ),
  ].filter((found) => found !== false);
  return findings.length > 0 ? findings : [finding.ok("nothing is stuck to the sensor")];
}
