import { add, cross, lerp, scale, type Vec3 } from "./vector.ts";

/** A unit quaternion. */
export type Quaternion = readonly [x: number, y: number, z: number, w: number];

/** Takes points of a child frame to its parent: rotate, then translate. */
export interface Pose {
  readonly position: Vec3;
  readonly orientation: Quaternion;
}

/** Roll about x, then pitch about y, then yaw about z, all in the parent frame. */
export function quaternionFromEuler(roll: number, pitch: number, yaw: number): Quaternion {
  const aboutX: Quaternion = [Math.sin(roll / 2), 0, 0, Math.cos(roll / 2)];
  const aboutY: Quaternion = [0, Math.sin(pitch / 2), 0, Math.cos(pitch / 2)];
  const aboutZ: Quaternion = [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)];
  return multiplyQuaternions(aboutZ, multiplyQuaternions(aboutY, aboutX));
}

/** The rotation `b` followed by `a`. */
export function multiplyQuaternions(a: Quaternion, b: Quaternion): Quaternion {
  return [
    a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1],
    a[3] * b[1] - a[0] * b[2] + a[1] * b[3] + a[2] * b[0],
    a[3] * b[2] + a[0] * b[1] - a[1] * b[0] + a[2] * b[3],
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
}

export function rotate(rotation: Quaternion, vector: Vec3): Vec3 {
  const axis: Vec3 = [rotation[0], rotation[1], rotation[2]];
  const swing = scale(cross(axis, vector), 2);
  return add(add(vector, scale(swing, rotation[3])), cross(axis, swing));
}

/** The heading of the rotated x axis, counter-clockwise from the parent's. */
export function yawOf(rotation: Quaternion): number {
  const forward = rotate(rotation, [1, 0, 0]);
  return Math.atan2(forward[1], forward[0]);
}

export function transformPoint(pose: Pose, point: Vec3): Vec3 {
  return add(rotate(pose.orientation, point), pose.position);
}

/** The pose of `child`, given in the frame of `parent`, in the frame that `parent` is given in. */
export function composePoses(parent: Pose, child: Pose): Pose {
  return {
    position: transformPoint(parent, child.position),
    orientation: multiplyQuaternions(parent.orientation, child.orientation),
  };
}

export function invertPose({ position, orientation: [x, y, z, w] }: Pose): Pose {
  const orientation: Quaternion = [-x, -y, -z, w];
  return { position: rotate(orientation, scale(position, -1)), orientation };
}

/** Moves along the line and turns at a constant rate, the short way round. */
export function interpolatePoses(from: Pose, to: Pose, share: number): Pose {
  const [x, y, z, w] = multiplyQuaternions(invertPose(from).orientation, to.orientation);
  const sine = Math.hypot(x, y, z);
  const halfAngle = share * Math.atan2(sine, Math.abs(w));
  const gain = sine === 0 ? 0 : ((w < 0 ? -1 : 1) * Math.sin(halfAngle)) / sine;
  return {
    position: lerp(from.position, to.position, share),
    orientation: multiplyQuaternions(from.orientation, [x * gain, y * gain, z * gain, Math.cos(halfAngle)]),
  };
}
