import { mountPose, type Config } from "@goshawk/config";
import { composePoses, invertPose, norm, radians, rotate, type Pose, type Vec3 } from "@goshawk/geometry";

/** Mounts this near each other are the same one, measured twice. */
const ALIKE = { metres: 0.05, radians: radians(3) };

/** Zeros are no choice: `init` writes them into every new file. */
export function isMountConfigured({ camera: { mount }, agent }: Config): boolean {
  return !agent.ros.mountFromTf || [...mount.position, ...mount.rotation].some((value) => value !== 0);
}

export function withMount(config: Config, pose: Pose): Config {
  return { ...config, camera: { ...config.camera, mount: mountSetting(pose) } };
}

export function isConfiguredMount(config: Config, pose: Pose): boolean {
  const { position, orientation } = composePoses(invertPose(mountPose(config)), pose);
  return norm(position) < ALIKE.metres && Math.abs(orientation[3]) > Math.cos(ALIKE.radians / 2);
}

export function describeMount({ position, rotation }: Config["camera"]["mount"]): string {
  return `position ${rounded(position, 3).join(",")}, rotation ${rounded(rotation, 1).join(",")}`;
}

export function mountSetting({ position, orientation }: Pose): Config["camera"]["mount"] {
  const [ahead, left] = [rotate(orientation, [1, 0, 0]), rotate(orientation, [0, 1, 0])];
  const level = Math.hypot(ahead[0], ahead[1]);
  // Straight up or down, roll and yaw are one and the same turn.
  const isUpright = level < 1e-7;
  const roll = isUpright ? 0 : Math.atan2(left[2], rotate(orientation, [0, 0, 1])[2]);
  const yaw = isUpright ? Math.atan2(-left[0], left[1]) : Math.atan2(ahead[1], ahead[0]);
  const [x, y, z] = [roll, Math.atan2(-ahead[2], level), yaw].map((angle) => angle / radians(1));
  return { position: rounded(position, 6), rotation: rounded([x, y, z], 4) };
}

function rounded(vector: Vec3, digits: number): Vec3 {
  // Adding zero drops the sign of a negative one.
  const [x, y, z] = vector.map((value) => Number(value.toFixed(digits)) + 0);
  return [x, y, z];
}
