import {
  invertPose,
  quaternionFromEuler,
  radians,
  rotate,
  type Quaternion,
  type Vec3,
} from "@goshawk/geometry";
import type { Settings } from "../settings/settings.ts";

type Camera = Settings["camera"];

/** What the sensor of a hovering vehicle sees of the way ahead. Angles are in radians. */
export interface FieldOfView {
  /** The direction in which it sees best, counter-clockwise from where it points. */
  readonly bearing: number;
  /** How far it sees above and below the horizon there; both zero if it does not see the horizon. */
  readonly up: number;
  readonly down: number;
  /** Half its width, at most a right angle. */
  readonly side: number;
  /** Whether it sees anything in every direction. */
  readonly seesAllRound: boolean;
  /** Whether every direction is nearly as good, so that turning shows nothing more. */
  readonly isAllRound: boolean;
}

const BEARINGS = 36;
const BISECTIONS = 40;
/** A voxel at the very edge of the view is not cleared. */
const VIEW_SHARE = 0.85;
const NEARLY = 0.8;
const known: WeakMap<Camera, FieldOfView> = new WeakMap();

export function fieldOfView(camera: Camera): FieldOfView {
  const view = known.get(camera) ?? survey(camera);
  known.set(camera, view);
  return view;
}

/** Whether a point is above or below the view from `eye`, with the body pitched up by an angle. */
export function isTooSteep(camera: Camera, eye: Vec3, point: Vec3, pitch: number = 0): boolean {
  const { up, down } = fieldOfView(camera);
  const elevation = Math.atan2(point[2] - eye[2], Math.hypot(point[0] - eye[0], point[1] - eye[1]));
  return elevation > VIEW_SHARE * (up + pitch) || elevation < -VIEW_SHARE * down;
}

function survey(camera: Camera): FieldOfView {
  const [roll, pitch] = camera.mount.rotation.map(radians);
  const { orientation } = invertPose({
    position: [0, 0, 0],
    orientation: quaternionFromEuler(roll, pitch, 0),
  });
  const side = radians(Math.min(camera.lidar?.azimuth ?? camera.horizontalFov, 180)) / 2;
  // A sensor that does not see all round is always pointed along the way.
  const count = camera.lidar?.azimuth === 360 ? BEARINGS : 1;
  const views = Array.from({ length: count }, (_, n) => {
    const bearing = (2 * Math.PI * n) / BEARINGS;
    const [up, down] = [1, -1].map((sign) => edgeOfView(camera, orientation, bearing, sign));
    return { bearing, up, down, least: Math.min(up, down) };
  });
  const { least, ...best } = views.reduce((one, other) => (other.least > one.least + 1e-6 ? other : one));
  return {
    ...best,
    side,
    seesAllRound: count > 1,
    isAllRound: count > 1 && views.every((view) => view.least >= NEARLY * least),
  };
}

function edgeOfView(camera: Camera, toSensor: Quaternion, bearing: number, sign: number): number {
  const isSeen = (elevation: number): boolean =>
    sees(camera, rotate(toSensor, rotate(quaternionFromEuler(0, -sign * elevation, bearing), [1, 0, 0])));
  let edge = 0;
  for (let n = 1; n <= BISECTIONS && isSeen(0); n++)
    if (isSeen(edge + Math.PI / 2 ** (n + 1))) edge += Math.PI / 2 ** (n + 1);
  return edge;
}

/** Takes a unit vector in the sensor's frame. */
function sees({ lidar, horizontalFov, width, height }: Camera, [x, y, z]: Vec3): boolean {
  if (lidar === undefined) {
    const halfWidth = x * Math.tan(radians(horizontalFov) / 2);
    return Math.abs(y) <= halfWidth && Math.abs(z) <= (halfWidth * height) / width;
  }
  const [low, high] = lidar.elevation.map(radians);
  return (
    Math.asin(z) >= low && Math.asin(z) <= high && Math.abs(Math.atan2(y, x)) <= radians(lidar.azimuth) / 2
  );
}

/** With less than this above or below the horizon, the vehicle cannot see the space that a level flight sweeps. */
const LEAST_VIEW = radians(5);

/** Why the sensor's mounting leaves the vehicle unable to move, with the tilt that would work; undefined if it does not. */
export function findMountingFault({ camera }: Settings): string | undefined {
  const leastOf = ({ up, down }: FieldOfView): number => Math.min(up, down);
  if (leastOf(fieldOfView(camera)) >= LEAST_VIEW - 1e-9) return undefined;
  const { rotation } = camera.mount;
  const tilts = Array.from({ length: 37 }, (_, n) => 5 * Math.ceil(n / 2) * (n % 2 === 0 ? -1 : 1) + 0).map(
    (pitch) => ({
      pitch,
      least: leastOf(
        survey({ ...camera, mount: { ...camera.mount, rotation: [rotation[0], pitch, rotation[2]] } }),
      ),
    }),
  );
  const best = tilts.reduce((one, other) => (other.least > one.least + radians(3) ? other : one));
  const remedy =
    best.least >= LEAST_VIEW
      ? `a tilt of ${best.pitch}° would work: mount it so, and set camera.mount.rotation to ${rotation[0]},${best.pitch},${rotation[2]}`
      : "no tilt would work, as its view is too narrow";
  return `at camera.mount.rotation ${rotation.join(",")} the sensor does not see 5° both above and below the horizon, so the vehicle could not move; ${remedy}`;
}
