import { quaternionFromEuler, radians, type Pose } from "@goshawk/geometry";
import type { Config } from "./schema.ts";

/** The camera on the body. */
export function mountPose({ camera: { mount } }: Config): Pose {
  const [roll, pitch, yaw] = mount.rotation.map(radians);
  return { position: mount.position, orientation: quaternionFromEuler(roll, pitch, yaw) };
}
