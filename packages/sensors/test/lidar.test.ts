import { mountPose } from "@goshawk/config";
import {
  composePoses,
  dot,
  norm,
  quaternionFromEuler,
  radians,
  scale,
  transformPoint,
  type Vec3,
} from "@goshawk/geometry";
import { checkProperty, real, seededRandom, vector } from "@goshawk/testing";
import { World } from "@goshawk/world";
import fc from "fast-check";
import { createSensor, Lidar } from "../src/index.ts";
import { board, configure, mean, ORIGIN, poseAt, rms, wall } from "./support.ts";

const FLAWLESS = { "camera.rangeNoise": 0, "simulator.lidar.dust": 0, "simulator.dropouts": 0 };
const mid360 = (settings: object) =>
  configure({ "camera.preset": "mid360", "simulator.droppedFrames": 0, ...FLAWLESS, ...settings });
const dome = (radius: number) =>
  new World([{ name: "dome", shapes: [{ kind: "sphere", centre: [0, 0, 0], radius }] }]);
const triples = (points: Float32Array) =>
  Array.from({ length: points.length / 3 }, (_, n): Vec3 => [
    points[3 * n],
    points[3 * n + 1],
    points[3 * n + 2],
  ]);

function sweepsAtRest(lidar: Lidar, count: number): Vec3[][] {
  lidar.track(0, ORIGIN);
  return Array.from({ length: count }, (_, n) => triples(lidar.capture(0.1 * (n + 1), ORIGIN)!.points));
}

test("SENS-7: each point is true from the pose of its own time, and a captured sweep from the frame's", () => {
  const world = new World([wall(6), board("board", [3, 1, 0], 2, 4)]);
  const config = mid360({
    "simulator.lidar.beams": 1000,
    "camera.mount": { position: [0.1, 0, 0.1], rotation: [0, 20, 0] },
    "simulator.lidar.reach": 12,
  });
  checkProperty(
    fc.tuple(vector(-7, 7), vector(-2, 2), fc.boolean()),
    ([velocity, [roll, pitch, yaw], isRaw], reach) => {
      const bodyAt = (t: number) => ({
        position: scale(velocity, t),
        orientation: quaternionFromEuler(roll * t, pitch * t, yaw * t),
      });
      const sensorAt = (t: number) => composePoses(bodyAt(t), mountPose(config));
      const lidar = new Lidar(world, config, 0);
      for (let step = 0; step <= 100; step++) lidar.track(step / 500, bodyAt(step / 500));
      const worst = (points: Vec3[]) => Math.max(...points.map((point) => Math.abs(world.distance(point))));
      if (isRaw) {
        const { time, points, offsets } = lidar.sweep(0.2)!;
        expect(time).toBeCloseTo(0.1, 9);
        expect(offsets.length).toBeGreaterThan(100);
        expect(
          worst(triples(points).map((point, n) => transformPoint(sensorAt(time + offsets[n]), point))),
        ).toBeLessThan(0.002);
        reach("smeared", worst(triples(points).map((point) => transformPoint(sensorAt(time), point))) > 0.3);
      } else {
        const { pose, points } = lidar.capture(0.2, bodyAt(0.2))!;
        expect(worst(triples(points).map((point) => transformPoint(pose, point)))).toBeLessThan(0.004);
        reach("deskewed", norm(velocity) > 3);
      }
    },
    { runs: 40, reach: { smeared: 0.2, deskewed: 0.2 } },
  );
});

test("a sweep is corrected by the estimate, so a wrong velocity leaves it smeared", () => {
  const lidar = createSensor(new World([wall(6)]), mid360({}), 0);
  lidar.track!(0, ORIGIN, ORIGIN);
  expect(lidar.capture(0.002, poseAt([0.01, 0, 0]), ORIGIN)).toBeUndefined();
  const frame = lidar.capture(0.1, poseAt([0.5, 0, 0]), ORIGIN)!;
  const xs = triples(frame.kind === "cloud" ? frame.points : frame.depth).map(([x]) => x);
  expect(Math.max(...xs) - Math.min(...xs)).toBeGreaterThan(0.45);
});

test("SENS-8: the beams stay in the view and leave no gap wider than stated; only rings repeat", () => {
  const spinning = fc.record({
    elevation: fc.tuple(real(-45, -10), real(10, 45)),
    azimuth: fc.constantFrom(120, 360),
    gap: real(2, 4),
  });
  checkProperty(
    fc.tuple(fc.option(spinning, { freq: 2 }), fc.nat(3), fc.nat()),
    ([view, skipped, seed], reach) => {
      const config = mid360(view ? { "camera.lidar": view, "simulator.lidar.pattern": "spinning" } : {});
      const { elevation, azimuth, gap } = config.camera.lidar!;
      const [beams, next] = sweepsAtRest(new Lidar(dome(1), config, 0), skipped + 2).slice(-2);
      const [low, high] = elevation.map(radians);
      const isInView = ([x, y, z]: Vec3) =>
        Math.asin(z) > low - 1e-5 &&
        Math.asin(z) < high + 1e-5 &&
        Math.abs(Math.atan2(y, x)) < radians(azimuth / 2) + 1e-5;
      expect(beams.filter(isInView).length).toBe(20_000);
      const nearest = (to: Vec3) =>
        Math.acos(
          Math.min(
            1,
            beams.reduce((best, beam) => Math.max(best, dot(beam, to)), -1),
          ),
        );
      const random = seededRandom(seed);
      const probes = Array.from({ length: 60 }, (): Vec3 => {
        const [up, around] = [low + (high - low) * random(), radians(azimuth) * (random() - 0.5)];
        return [Math.cos(up) * Math.cos(around), Math.cos(up) * Math.sin(around), Math.sin(up)];
      });
      expect(Math.max(...probes.map(nearest))).toBeLessThan(radians(gap) / Math.SQRT2);
      const moved = mean(next.filter((_, n) => n % 500 === 7).map(nearest));
      expect(moved > radians(0.2)).toBe(view === null);
      reach(view ? "spinning" : "non-repeating");
    },
    { runs: 10, reach: { spinning: 0.2, "non-repeating": 0.2 } },
  );
});

test("SENS-9: range noise, dust and lost beams are as stated, and a beam without a return gives no point", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.oneof(real(5, 39), real(41, 60)), real(0.01, 0.05), real(0, 0.3)),
    ([seed, radius, noise, lost], reach) => {
      const config = mid360({
        "camera.rangeNoise": noise,
        "simulator.dropouts": lost,
        "simulator.lidar.dust": 0.02,
      });
      const ranges = sweepsAtRest(new Lidar(dome(radius), config, seed), 1)[0].map(norm);
      const errors = ranges.filter((range) => range > 4.5).map((range) => range - radius);
      expect(Math.abs((ranges.length - errors.length) / (400 * (1 - lost)) - 1)).toBeLessThan(0.3);
      expect(Math.min(...ranges)).toBeGreaterThan(0.0999);
      reach(radius > 40 ? "out of reach" : "in reach");
      if (radius > 40) return expect(errors).toEqual([]);
      expect(Math.abs(errors.length / 19_600 - (1 - lost))).toBeLessThan(0.02);
      expect(rms(errors) / noise).toBeCloseTo(1, 1);
    },
    { runs: 16, reach: { "out of reach": 0.1, "in reach": 0.1 } },
  );
});

test("an antenna gives returns from inside the body, at speed too", () => {
  const config = mid360({ "simulator.airframeInView": true, "vehicle.radius": 0.3 });
  const lidar = new Lidar(new World([]), config, 0);
  lidar.track(0, ORIGIN);
  const points = triples(lidar.capture(0.1, poseAt([0.5, 0, 0]))!.points);
  expect(points.length).toBeGreaterThan(100);
  expect(points.every((point) => norm(point) < 0.3 && point[0] < 0)).toBe(true);
});
