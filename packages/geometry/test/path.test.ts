import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import {
  angleBetween,
  distance,
  lerp,
  nearestOnPath,
  pathAfter,
  pathBefore,
  pathLength,
  pointAlong,
  sphereCrossings,
} from "../src/index.ts";

const path = fc
  .array(fc.tuple(vector(-4, 4), fc.integer({ min: 1, max: 2 })), { minLength: 1, maxLength: 6 })
  .map((waypoints) => waypoints.flatMap(([point, repeats]) => Array(repeats).fill(point)));

const densely = (waypoints) => [
  waypoints[0],
  ...waypoints
    .slice(1)
    .flatMap((to, i) => Array.from({ length: 200 }, (_, n) => lerp(waypoints[i], to, (n + 1) / 200))),
];

test("GEO-4: sphere crossings are complete and in order", () => {
  checkProperty(
    fc.tuple(path, vector(-1, 1), real(2, 5)),
    ([waypoints, centre, radius], reach) => {
      const crossings = sphereCrossings(waypoints, centre, radius);
      const inside = densely(waypoints).map((point) => distance(point, centre) < radius);
      expect(crossings.length).toBeGreaterThanOrEqual(
        inside.filter((now, i) => i > 0 && now !== inside[i - 1]).length,
      );
      const lengths = crossings.map((crossing) => pathLength(pathBefore(waypoints, crossing)));
      crossings.forEach((crossing, i) => {
        expect(distance(crossing.point, centre)).toBeCloseTo(radius, 6);
        expect(lengths[i] + pathLength(pathAfter(waypoints, crossing))).toBeCloseTo(pathLength(waypoints), 9);
        expect(lengths[i]).toBeGreaterThanOrEqual((lengths[i - 1] ?? 0) - 1e-9);
      });
      reach("several", crossings.length > 2);
    },
    { reach: { several: 0.08 } },
  );
});

test("GEO-5: nearest and along agree with dense sampling", () => {
  checkProperty(
    fc.tuple(path, vector(-5, 5), real(-2, 25)),
    ([waypoints, target, length], reach) => {
      const sampled = Math.min(...densely(waypoints).map((point) => distance(point, target)));
      const found = distance(nearestOnPath(waypoints, target).point, target);
      expect(found).toBeLessThanOrEqual(sampled + 1e-9);
      expect(found).toBeGreaterThan(sampled - 0.04);
      const whole = pathLength(waypoints);
      reach("inside", length > 0 && length < whole);
      expect(pathLength(pathBefore(waypoints, pointAlong(waypoints, length)))).toBeCloseTo(
        Math.min(Math.max(length, 0), whole),
        9,
      );
    },
    { reach: { inside: 0.15 } },
  );
});

test("the angle to a zero vector is zero, whatever the signs", () => {
  expect(angleBetween([0, 0, 0], [-1, -1, -1])).toBe(0);
  expect(angleBetween([1, 0, 0], [-1, 0, 0])).toBe(Math.PI);
});
