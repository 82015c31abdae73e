import { mountPose } from "@goshawk/config";
import { distance, quaternionFromEuler, radians, transformPoint } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { FrameDating } from "../src/camera/frame-dating.ts";
import { withMount } from "../src/camera/mount.ts";
import { QueueingDelay } from "../src/camera/queueing-delay.ts";
import { SimulatedTime } from "../src/camera/simulated-time.ts";
import { configWith } from "./support.ts";

test("FRAME-8: a frame's time in a queue is known, whatever the offset of the clock that stamped it", () => {
  const cases = fc.record({
    offset: fc.constantFrom(0, -1e4, 1.7e9),
    drift: real(-5e-4, 5e-4),
    stalls: fc.array(fc.oneof({ weight: 9, arbitrary: fc.constant(0) }, real(0, 2)), {
      minLength: 60,
      maxLength: 60,
    }),
    sendingTime: real(0, 0.15),
  });
  checkProperty(
    cases,
    ({ offset, drift, stalls, sendingTime }, reach) => {
      const delays = new QueueingDelay();
      let freeAt = 0;
      // Ten frames a second, through a link that takes one at a time and now and then stalls.
      [0, ...stalls].forEach((stall, frame) => {
        const takenAt = frame / 10;
        freeAt = Math.max(freeAt, takenAt) + stall + sendingTime;
        const waited = freeAt - takenAt - sendingTime;
        const found = delays.of(offset + takenAt * (1 + drift), freeAt);
        expect(Math.abs(found - waited)).toBeLessThan(1e-5 + 1.5e-3 * freeAt);
        reach("stale", waited > 0.5);
        reach("recovered", waited < 0.01 && stalls.slice(0, frame).some((earlier) => earlier > 0.3));
      });
    },
    { runs: 60, reach: { stale: 0.5, recovered: 0.1 } },
  );
});

test.each([
  ["stand still", [0, 0, 0, 0]],
  ["start again", [50, 51, 1, 2]],
  ["leap ahead", [1, 2, 1e9, 1e9 + 1]],
  ["are missing", [NaN, NaN, NaN, NaN]],
])("stamps that %s are no queue", (_, stamps) => {
  const delays = new QueueingDelay();
  expect(stamps.map((stamp, second) => delays.of(stamp, second))).toEqual([0, 0, 0, 0]);
});

function datingByArrival() {
  // The autopilot of a simulator that runs at half speed.
  const simulatedTime = new SimulatedTime({
    autopilotTime: (time) => time / 2,
    localTime: (time) => 2 * time,
  });
  return { simulatedTime, dating: new FrameDating({ stamps: "arrival", latency: 0.05 }, simulatedTime) };
}

test.each([
  ["the driver's stamps", (time: number) => ({ time: 500 + time })],
  ["the bridge's, if the driver's are zero", (time: number) => ({ time: 0, receivedAt: 1e9 + time })],
  [
    "the driver's, if the queue is before the bridge",
    (time: number, at: number) => ({ time, receivedAt: 1e9 + at }),
  ],
])("dated by arrival, a frame that was queued for 2 s is as old as that by %s", (_, reading) => {
  const { dating } = datingByArrival();
  expect(dating.date(reading(10, 10), 10, 1e9)).toBeCloseTo(9.95);
  expect(dating.date(reading(10.1, 12.1), 12.1, 1e9)).toBeCloseTo(10.05);
  expect(dating.date(reading(12.2, 12.2), 12.2, 1e9)).toBeCloseTo(12.15);
});

test("a slow simulator is no queue", () => {
  const { simulatedTime, dating } = datingByArrival();
  for (const time of [10, 12, 14]) {
    simulatedTime.tick(time / 2, time);
    expect(dating.date({ time: time / 2, receivedAt: 1e9 + time }, time, 1e9)).toBeCloseTo(time - 0.05);
  }
});

test("FRAME-9: a mounting from tf, written as camera.mount, puts each point where tf does", () => {
  const angle = fc.oneof(real(-180, 180), fc.constantFrom(-90, 0, 90, 180));
  const config = configWith();
  checkProperty(
    fc.record({ position: vector(-0.3, 0.3), angles: fc.tuple(angle, angle, angle), point: vector(-10, 10) }),
    ({ position, angles, point }, reach) => {
      const [roll, pitch, yaw] = angles.map(radians);
      const pose = { position, orientation: quaternionFromEuler(roll, pitch, yaw) };
      const written = mountPose(withMount(config, pose));
      expect(distance(transformPoint(written, point), transformPoint(pose, point))).toBeLessThan(1e-4);
      reach("straight up or down", Math.abs(angles[1]) === 90);
    },
    { runs: 200, reach: { "straight up or down": 0.1 } },
  );
});
