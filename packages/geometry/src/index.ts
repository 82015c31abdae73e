export { deskew } from "./deskew.ts";
export { nearestOnPath, pathAfter, pathBefore, pathLength, pointAlong, sphereCrossings } from "./path.ts";
export type { Path, PathPoint } from "./path.ts";
export {
  composePoses,
  interpolatePoses,
  invertPose,
  multiplyQuaternions,
  quaternionFromEuler,
  rotate,
  transformPoint,
  yawOf,
} from "./pose.ts";
export type { Pose, Quaternion } from "./pose.ts";
export { smallestPositiveRoot } from "./roots.ts";
export { clamp, radians, wrapAngle } from "./scalar.ts";
export { vec3Schema } from "./schema.ts";
export { scriptedMotion, scriptedPose, type Script } from "./script.ts";
export { pinhole } from "./sensor.ts";
export type { CloudFrame, DepthFrame, Intrinsics, SensorFrame } from "./sensor.ts";
export {
  add,
  angleBetween,
  cross,
  distance,
  dot,
  lerp,
  norm,
  normalize,
  perAxis,
  scale,
  subtract,
} from "./vector.ts";
export type { Vec3 } from "./vector.ts";
