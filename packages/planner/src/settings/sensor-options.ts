import { invertPose, quaternionFromEuler, radians } from "@goshawk/geometry";
import type { SensorOptions } from "@goshawk/voxel-map";
import type { Settings } from "./settings.ts";

/** The sensor as the map and the cloud filter take it. */
export function sensorOptionsOf({ camera, vehicle }: Settings): SensorOptions {
  const { range, minRange, noise, rangeNoise, lidar, mount } = camera;
  const [roll, pitch, yaw] = mount.rotation.map(radians);
  const centre = invertPose({
    position: mount.position,
    orientation: quaternionFromEuler(roll, pitch, yaw),
  }).position;
  const azimuth = radians(lidar?.azimuth ?? camera.horizontalFov);
  // A camera's view is lowest in its corners.
  const halfHeight = Math.atan((Math.sin(azimuth / 2) * camera.height) / camera.width);
  return {
    range,
    minRange,
    noise,
    rangeNoise,
    body: { centre, radius: vehicle.radius },
    view:
      lidar === undefined
        ? { kind: "camera", azimuth, elevation: [-halfHeight, halfHeight] }
        : {
            kind: "lidar",
            azimuth,
            elevation: [radians(lidar.elevation[0]), radians(lidar.elevation[1])],
            gap: radians(lidar.gap),
          },
  };
}
