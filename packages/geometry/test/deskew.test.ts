import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import {
  deskew,
  distance,
  invertPose,
  quaternionFromEuler,
  transformPoint,
  type Vec3,
} from "../src/index.ts";

test("GEO-7: a deskewed sweep puts each point where it is in the world", () => {
  checkProperty(
    fc.integer(),
    (seed, reach) => {
      const random = seededRandom(seed);
      const triple = (size: number): Vec3 => [0, 0, 0].map(() => size * (2 * random() - 1)) as Vec3;
      const [velocity, turn, lead] = [triple(7), triple(2), 0.1 * random()];
      const poseAt = (time: number) => ({
        position: velocity.map((speed) => speed * time) as Vec3,
        orientation: quaternionFromEuler(...(turn.map((rate) => rate * time) as [number, number, number])),
      });
      const truth = Array.from({ length: 20 }, () => triple(6));
      const offsets = Float32Array.from(truth, () => 0.1 * random() - lead);
      const seen = truth.map((point, n) => transformPoint(invertPose(poseAt(0.2 + offsets[n])), point));
      const pose = poseAt(0.2);
      const frame = { kind: "cloud", time: 0.2, pose, points: Float32Array.from(seen.flat()) } as const;
      const { points } = deskew(frame, offsets, poseAt);
      const errorOf = (point: Vec3, n: number) => distance(transformPoint(pose, point), truth[n]);
      const errors = truth.map((_, n) => errorOf([...points.subarray(3 * n, 3 * n + 3)] as Vec3, n));
      expect(Math.max(...errors)).toBeLessThan(0.002);
      reach("smeared by half a metre", Math.max(...seen.map(errorOf)) > 0.5);
    },
    { reach: { "smeared by half a metre": 0.5 } },
  );
});

test("times that do not fit the points are refused", () => {
  const pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] } as const;
  const frame = { kind: "cloud", time: 0, pose, points: new Float32Array(3) } as const;
  expect(() => deskew(frame, new Float32Array(2), () => pose)).toThrow(/cannot have 2 times/);
  expect(() => deskew(frame, Float32Array.of(NaN), () => pose)).toThrow(/finite/);
});
