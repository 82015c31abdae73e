// Films simple scenes by formula, with no code of the checks or of the simulator.
import { mountPose } from "@goshawk/config";
import { composePoses, pinhole, quaternionFromEuler, radians, rotate, type Vec3 } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { configWith } from "./support.ts";

const INTRINSICS = pinhole(106, 60, radians(87));
const LIDARS = {
  scattered: { elevation: [-7, 52], azimuth: 360, gap: 3 },
  rings: { elevation: [-15, 15], azimuth: 360, gap: 2 },
};

export const SENSORS = ["stereo", "ideal", "stereo cloud", "scattered", "rings"] as const;

export function shots(sensors: readonly (typeof SENSORS)[number][] = SENSORS, heights = [0.15, 1.5, 2.5]) {
  return fc.record({
    sensor: fc.constantFrom(...sensors),
    place: fc.constantFrom("field", "forest", "room"),
    height: fc.constantFrom(...heights),
    tilt: fc.constantFrom(0, 10, 20),
    away: fc.constantFrom(0, 3, 40),
    seed: fc.integer(),
  });
}

export type Shot = ReturnType<typeof shots> extends fc.Arbitrary<infer T> ? T : never;

/** The range of something else along a direction of the sensor. */
export type Extra = (direction: Vec3, frame: number, beam: number) => number;

export function filmed(
  { sensor, place, height, tilt, away, seed }: Shot,
  settings = {},
  extra?: Extra,
  count = 5,
) {
  const random = seededRandom(seed);
  const normal = () => (random() + random() + random() - 1.5) * 2;
  const lidar = LIDARS[sensor];
  const own = lidar
    ? { "camera.lidar": lidar, "camera.rangeNoise": 0.02 }
    : {
        "camera.width": 106,
        "camera.height": 60,
        "camera.horizontalFov": 87,
        "camera.noise": sensor === "ideal" ? 0 : 0.005,
      };
  const mount = {
    "camera.mount": { position: [0.1, 0, 0.03], rotation: [0, tilt, 0] },
    "vehicle.radius": 0.3,
  };
  const config = configWith({ ...own, ...mount, ...settings });
  const isOnGround = height < 0.5;
  const [roll, pitch, yaw] = [0.04 * normal(), 0.04 * normal(), 7 * random()];
  const body = {
    position: [away, -away / 2, height],
    orientation: quaternionFromEuler(roll, pitch, yaw),
  } as const;
  const pose = composePoses(body, mountPose(config));
  // The estimate is off by a degree or so, and its height has drifted.
  const stance = {
    position: [away, -away / 2, height - 0.15 + 0.15 * normal()] as Vec3,
    orientation: quaternionFromEuler(roll + 0.008 * normal(), pitch + 0.008 * normal(), yaw),
    isOnGround,
  };
  const trunks = Array.from({ length: place === "forest" ? 14 : 0 }, () => {
    const [bearing, far] = [7 * random(), 2 + 9 * random()];
    return [far * Math.cos(bearing), far * Math.sin(bearing), 0.1 + 0.6 * random()];
  });
  const walls = [0, 0, 0, 0].map(() => 1.5 + 6 * random());

  function cast(direction: Vec3): number {
    const [x, y, z] = rotate(pose.orientation, direction);
    let range = z < 0 ? pose.position[2] / -z : Infinity;
    for (const [east, north, radius] of trunks) {
      const [level, along] = [x * x + y * y, x * east + y * north];
      const square = along ** 2 - level * (east ** 2 + north ** 2 - radius ** 2);
      if (square > 0 && along > 0) range = Math.min(range, (along - Math.sqrt(square)) / level);
    }
    if (place !== "room") return range;
    const ceiling = z > 0 ? (3.5 - height) / z : Infinity;
    return Math.min(range, ceiling, walls[x > 0 ? 0 : 1] / Math.abs(x), walls[y > 0 ? 2 : 3] / Math.abs(y));
  }

  const frames = Array.from({ length: count }, (_, frame) => {
    const beams = lidar ? lidarBeams(sensor, random) : cameraBeams();
    const ranges = beams.map((beam, index) => {
      const range = Math.min(cast(beam), extra?.(beam, frame, index) ?? Infinity);
      if (sensor === "ideal") return range;
      if (range > 40 || random() < 0.03) return NaN;
      return lidar ? range + 0.02 * normal() : 1 / (1 / range + 0.005 * normal());
    });
    const header = { time: frame / 10, frameId: "sensor" };
    if (sensor === "stereo" || sensor === "ideal") {
      return {
        kind: "depth",
        ...header,
        encoding: "32FC1",
        intrinsics: INTRINSICS,
        depth: Float32Array.from(ranges),
      };
    }
    const points = beams.flatMap((beam, index) =>
      ranges[index] > 0 ? beam.map((part) => part * ranges[index]) : [],
    );
    const offsets =
      lidar && Float32Array.from({ length: points.length / 3 }, (_, n) => (-0.3 * n) / points.length);
    return { kind: "cloud", ...header, wasOptical: false, points: Float32Array.from(points), offsets };
  });
  return { config, frames, stance, pose };
}

function cameraBeams(): Vec3[] {
  const { width, height, fx, fy, cx, cy } = INTRINSICS;
  return Array.from({ length: width * height }, (_, n) => [
    1,
    (cx - (n % width)) / fx,
    (cy - Math.floor(n / width)) / fy,
  ]);
}

function lidarBeams(pattern: string, random: () => number): Vec3[] {
  return Array.from({ length: 6400 }, (_, n) => {
    const azimuth = (2 * Math.PI * (n + random())) / 6400;
    const elevation = radians(pattern === "rings" ? 2 * (n % 16) - 15 : 59 * random() - 7);
    return [
      Math.cos(elevation) * Math.cos(azimuth),
      Math.cos(elevation) * Math.sin(azimuth),
      Math.sin(elevation),
    ];
  });
}

export function withPoints(frame, change: (point: Vec3) => Vec3) {
  const points = frame.points.slice();
  for (let n = 0; n < points.length; n += 3) points.set(change([points[n], points[n + 1], points[n + 2]]), n);
  return { ...frame, points };
}
