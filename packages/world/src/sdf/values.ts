import { quaternionFromEuler, radians, type Pose, type Vec3 } from "@goshawk/geometry";
import { quote } from "../formats/text.ts";
import type { XmlElement } from "../formats/xml.ts";
import { MAX_COORDINATE } from "../limits.ts";

export const ORIGIN: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };
export const UNSCALED: Vec3 = [1, 1, 1];

export function isTrue(text: string | undefined): boolean {
  return /^\s*(true|1)\s*$/i.test(text ?? "");
}

/** A `<pose>` as written, whatever it is relative to. */
export function readPose(pose: XmlElement | undefined): Pose {
  if (pose === undefined || pose.text.trim() === "") return ORIGIN;
  const format = pose.attributes.rotation_format ?? "euler_rpy";
  if (format === "quat_xyzw") {
    const [x, y, z, ...turn] = boundedNumbers(pose, 7);
    const length = Math.hypot(...turn);
    if (length < 1e-9) pose.fail("has a quaternion of zero length");
    const [i, j, k, w] = turn.map((component) => component / length);
    return { position: [x, y, z], orientation: [i, j, k, w] };
  }
  if (format !== "euler_rpy")
    pose.fail(`has the rotation_format ${quote(format)}; use euler_rpy or quat_xyzw`);
  const [x, y, z, ...angles] = boundedNumbers(pose, 6);
  const [roll, pitch, yaw] = isTrue(pose.attributes.degrees) ? angles.map(radians) : angles;
  return { position: [x, y, z], orientation: quaternionFromEuler(roll, pitch, yaw) };
}

export function readVector(parent: XmlElement | undefined, tag: string, otherwise: Vec3): Vec3 {
  const [x, y, z] = readNumbers(parent, tag, otherwise);
  return [x, y, z];
}

export function readSize(parent: XmlElement | undefined, tag: string): Vec3 {
  const size = readVector(parent, tag, UNSCALED);
  if (Math.min(...size) < 0) parent?.child(tag)?.fail("must not be negative");
  return size;
}

export function readLength(parent: XmlElement, tag: string, otherwise: number): number {
  const [length] = readNumbers(parent, tag, [otherwise]);
  if (length < 0) parent.child(tag)?.fail("must not be negative");
  return length;
}

export function readNumbers(
  parent: XmlElement | undefined,
  tag: string,
  otherwise: readonly number[],
): readonly number[] {
  const element = parent?.child(tag);
  return element === undefined || element.text.trim() === ""
    ? otherwise
    : boundedNumbers(element, otherwise.length);
}

function boundedNumbers(element: XmlElement, count: number): number[] {
  const numbers = element.numbers(count);
  const huge = numbers.find((value) => Math.abs(value) > MAX_COORDINATE);
  return huge === undefined ? numbers : element.fail(`holds ${huge}; the limit is ${MAX_COORDINATE}`);
}
