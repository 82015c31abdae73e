import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import {
  composePoses,
  distance,
  interpolatePoses,
  invertPose,
  lerp,
  quaternionFromEuler,
  rotate,
  transformPoint,
  wrapAngle,
  yawOf,
} from "../src/index.ts";

const angles = vector(-7, 7);
const pose = fc.record({
  position: vector(-50, 50),
  orientation: angles.map((rpy) => quaternionFromEuler(...rpy)),
});

function turned(point, first, second, angle) {
  const result = [...point];
  result[first] = point[first] * Math.cos(angle) - point[second] * Math.sin(angle);
  result[second] = point[first] * Math.sin(angle) + point[second] * Math.cos(angle);
  return result;
}

const overlap = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const turnBetween = (a, b) => 2 * Math.acos(Math.min(Math.abs(overlap(a, b)), 1));

test("GEO-1: Euler angles are three plane rotations", () => {
  checkProperty(
    fc.tuple(angles, vector(-5, 5)),
    ([[roll, pitch, yaw], point], reach) => {
      const rotation = quaternionFromEuler(roll, pitch, yaw);
      const expected = turned(turned(turned(point, 1, 2, roll), 2, 0, pitch), 0, 1, yaw);
      expect(distance(rotate(rotation, point), expected)).toBeLessThan(1e-9);
      reach("upside down", Math.cos(pitch) < 0);
      if (Math.cos(pitch) > 0.01) expect(wrapAngle(yawOf(rotation) - yaw)).toBeCloseTo(0, 9);
    },
    { reach: { "upside down": 0.1 } },
  );
});

test("GEO-2: poses compose and invert", () => {
  checkProperty(fc.tuple(pose, pose, vector(-5, 5)), ([parent, child, point]) => {
    const twice = transformPoint(parent, transformPoint(child, point));
    expect(distance(transformPoint(composePoses(parent, child), point), twice)).toBeLessThan(1e-9);
    expect(distance(transformPoint(invertPose(parent), transformPoint(parent, point)), point)).toBeLessThan(
      1e-9,
    );
  });
});

test("GEO-3: interpolation takes the short way at a constant rate", () => {
  checkProperty(
    fc.tuple(pose, pose, real(0, 1)),
    ([from, to, share], reach) => {
      const between = interpolatePoses(from, to, share);
      const whole = turnBetween(from.orientation, to.orientation);
      reach("opposite signs", overlap(from.orientation, to.orientation) < 0);
      expect(between.position).toEqual(lerp(from.position, to.position, share));
      expect(turnBetween(from.orientation, between.orientation)).toBeCloseTo(share * whole, 5);
      expect(turnBetween(between.orientation, to.orientation)).toBeCloseTo((1 - share) * whole, 5);
    },
    { reach: { "opposite signs": 0.2 } },
  );
});
