import type { Config } from "@goshawk/config";
import type { Reading } from "@goshawk/ros";
import { describeMount, isConfiguredMount, mountSetting } from "../camera/mount.ts";
import { about, type Finding } from "./finding.ts";

/** Says what ROS has added to the settings: a mounting, or the odometry that a cloud came through. */
export function checkProvenance(config: Config, reading: Reading): Finding[] {
  return [checkStaticMount(config, reading), checkRegistration(config, reading)].filter(
    (finding) => finding !== undefined,
  );
}

function checkStaticMount(config: Config, { mount, frameId }: Reading): Finding | undefined {
  const { bodyFrame, mountFromTf } = config.agent.ros;
  if (mount === undefined || !mountFromTf) return undefined;
  const mounting = about("mounting");
  const told = `/tf_static has ${frameId} on ${bodyFrame} at ${describeMount(mountSetting(mount))}`;
  if (isConfiguredMount(config, mount)) return mounting.ok(`${told}, and so has the flight`);
  return mounting.warning(
    `${told}, but the flight uses camera.mount: ${describeMount(config.camera.mount)}`,
    "Correct whichever is wrong, or set agent.ros.mountFromTf to false.",
  );
}

function checkRegistration({ agent, camera }: Config, reading: Reading): Finding | undefined {
  if (reading.kind === "depth" || reading.registeredIn === undefined) return undefined;
  return about("cloud frame").note(
    `the cloud comes in "${reading.registeredIn}", and is taken back to the sensor by ${agent.ros.odometryTopic}`,
    `A missing return counts as empty space. Have the odometry publish every point, and drop none beyond camera.minRange (${camera.minRange} m).`,
  );
}
