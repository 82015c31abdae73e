import { mountPose } from "@goshawk/config";
import { distance, quaternionFromEuler, transformPoint } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { FrameFeed } from "../src/camera/frame-feed.ts";
import { FramePool, giveBack } from "../src/camera/frame-pool.ts";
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
