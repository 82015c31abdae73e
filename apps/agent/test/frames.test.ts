import { mountPose } from "@goshawk/config";
import {
  angleBetween,
  composePoses,
  distance,
  invertPose,
  norm,
  quaternionFromEuler,
  radians,
  transformPoint,
} from "@goshawk/geometry";
import { checkProperty, real, seededRandom, vector } from "@goshawk/testing";
import fc from "fast-check";
import { FrameFeed } from "../src/camera/frame-feed.ts";
import { FramePool, giveBack } from "../src/camera/frame-pool.ts";
import { datedByLastPoint, pinOwnReturns } from "../src/camera/sweep.ts";
import { Thinner } from "../src/camera/thinning.ts";
import { configWith } from "./support.ts";

const cloud = (time: number, size = 3) => ({
  kind: "cloud",
  time,
  frameId: "",
  points: new Float32Array(size).fill(time),
});

function capacityOf(pool: FramePool) {
  let count = 0;
  while (pool.lend(cloud(0))) count += 1;
  return count;
}

test("a lent frame is never overwritten, even if an earlier one is given back twice", () => {
  const pool = new FramePool();
  const first = pool.lend(cloud(1))!;
  capacityOf(pool);
  giveBack(first);
  const second = pool.lend(cloud(2, 6))!;
  giveBack(first);
  expect([pool.lend(cloud(3)), [...second.points]]).toEqual([undefined, [2, 2, 2, 2, 2, 2]]);
});

test("AGENT-8: frames reach the navigator in order, each with the camera's pose at its stamp, however late the estimate is", () => {
  // The body flies east at 5 m/s, facing north; the camera is 0.2 m ahead of its centre and looks straight down.
  const mount = mountPose(configWith({ "camera.mount": { position: [0.2, 0, 0], rotation: [0, 90, 0] } }));
  const stampErrors = fc.array(
    fc.oneof({ arbitrary: fc.constant(0), weight: 8 }, fc.constantFrom(-5, -0.1, 500)),
    { minLength: 40, maxLength: 40 },
  );
  checkProperty(
    fc.tuple(real(0, 0.25), stampErrors),
    ([lag, errors], reach) => {
      const pool = new FramePool();
      const frames = [];
      const poses = {
        knownUntil: -Infinity,
        poseAt: (time: number) =>
          time < 0
            ? undefined
            : { position: [5 * time, 0, 2], orientation: quaternionFromEuler(0, 0, Math.PI / 2) },
      };
      const feed = new FrameFeed(poses, mount, (frame) => {
        expect(frame.time).toBeLessThanOrEqual(poses.knownUntil);
        expect(frame.time).toBeGreaterThan(frames.at(-1)?.time ?? -1);
        expect(distance(transformPoint(frame.pose, [1, 0, 0]), [5 * frame.time, 0.2, 1])).toBeLessThan(1e-9);
        frames.push(frame);
        giveBack(frame);
      });
      [...errors, ...Array(20).fill(0)].forEach((error, tick) => {
        feed.add(pool.lend(cloud(tick / 30 + error))!);
        poses.knownUntil = tick / 30 - lag;
        feed.advance();
      });
      expect(feed.newestTime).toBeGreaterThan(59 / 30 - 0.5);
      expect(capacityOf(pool)).toBeGreaterThanOrEqual(6);
      reach("more lag than frames can wait", lag > 5 / 30);
      reach("a stamp far ahead", errors.includes(500));
    },
    { reach: { "more lag than frames can wait": 0.15, "a stamp far ahead": 0.4 } },
  );
});

test("FRAME-1: a sweep waits for the pose of its last point; then each point is where it is in the world, and the airframe stays aboard", () => {
  const mount = mountPose(configWith({ "camera.mount": { position: [0.1, 0, 0.05], rotation: [0, 20, 0] } }));
  const mast = [-0.15, 0.05, 0.05] as const;
  checkProperty(
    fc.tuple(
      vector(-6, 6),
      real(-2, 2),
      fc.constantFrom(0, 0.1),
      fc.constantFrom(0, 0, 0, 0.95),
      fc.integer(),
    ),
    ([velocity, turnRate, lead, knownFrom, seed], reach) => {
      const random = seededRandom(seed);
      const bodyAt = (time: number) => ({
        position: velocity.map((speed) => speed * time),
        orientation: quaternionFromEuler(0, 0, turnRate * time),
      });
      // The sweep runs from 0.9 to 1, and is stamped at either end.
      const times = Array.from({ length: 21 }, (_, n) => 0.9 + n / 200);
      const truth = times.map(() => [8 + random(), 9 * random(), 3 * random()] as const);
      const seen = truth.map((point, n) =>
        transformPoint(invertPose(composePoses(bodyAt(times[n]), mount)), point),
      );
      const points = Float32Array.from([...seen.flat(), ...mast]);
      const offsets = Float32Array.from([...times, 0.9], (time) => time - 0.9 - lead);
      const reading = datedByLastPoint({ kind: "cloud", time: 0.9 + lead, frameId: "", points, offsets });
      pinOwnReturns(points, offsets, { mount, radius: 0.3, minRange: 0 });

      const [pool, frames] = [new FramePool(), []];
      const poses = {
        knownUntil: 0.99,
        poseAt: (time: number) => (time >= knownFrom && time <= poses.knownUntil ? bodyAt(time) : undefined),
      };
      const feed = new FrameFeed(poses, mount, (frame) => frames.push(frame));
      feed.add(pool.lend(reading)!);
      expect(frames).toEqual([]);
      poses.knownUntil = 1.001;
      feed.advance();
      reach("a pose is missing", knownFrom > 0.9);
      if (knownFrom > 0.9) return expect([frames, capacityOf(pool)]).toEqual([[], 10]);
      const [{ pose, points: corrected }] = frames;
      const pointAt = (n: number) => [...corrected.subarray(3 * n, 3 * n + 3)];
      expect(
        Math.max(...truth.map((point, n) => distance(transformPoint(pose, pointAt(n)), point))),
      ).toBeLessThan(0.002);
      expect(distance(pointAt(21), mast)).toBeLessThan(1e-5);
      reach(
        "stamped at its start, and smeared",
        lead === 0 && distance(transformPoint(pose, seen[0]), truth[0]) > 0.4,
      );
    },
    { reach: { "a pose is missing": 0.1, "stamped at its start, and smeared": 0.15 } },
  );
});

test("FRAME-7: thinning keeps, for each return, one as near in nearly its direction, with its own time", () => {
  const thinner = new Thinner();
  const count = 45_000;
  checkProperty(
    fc.tuple(fc.constantFrom([1, 0, 0], [-1, 0, 0], [0, 0, 1], [0.6, -0.6, -0.5]), fc.integer()),
    ([axis, seed], reach) => {
      const random = seededRandom(seed);
      // A wall, and before it the few returns of a wire.
      const points = new Float32Array(3 * count);
      for (let n = 0; n < count; n++)
        points.set(
          axis.map((part) => (n < 12 ? 2 : 8) * (part + 0.3 * (random() - 0.5))),
          3 * n,
        );
      const kept = thinner.thin({ points, offsets: Float32Array.from({ length: count }, (_, n) => n) });
      const at = (from: Float32Array, n: number) => [from[3 * n], from[3 * n + 1], from[3 * n + 2]] as const;
      const survivors = Array.from(kept.offsets!, (_, n) => at(kept.points, n));
      expect(survivors.length).toBeLessThan(count / 4);
      expect(survivors.every((point, n) => distance(point, at(points, kept.offsets![n])) === 0)).toBe(true);
      for (let n = 0; n < 24; n++) {
        const point = at(points, n);
        const standsIn = (other) =>
          norm(other) <= norm(point) + 1e-5 && angleBetween(other, point) < radians(1.1);
        expect(survivors.some(standsIn)).toBe(true);
      }
      reach("across the seam or the pole", axis[1] === 0 && axis[0] < 1);
    },
    { runs: 12, reach: { "across the seam or the pole": 0.15 } },
  );
});
