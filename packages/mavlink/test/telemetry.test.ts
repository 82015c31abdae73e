import { distance, quaternionFromEuler, rotate, wrapAngle, yawOf } from "@goshawk/geometry";
import { checkProperty, real, seededRandom, vector } from "@goshawk/testing";
import fc from "fast-check";
import { common, minimal } from "node-mavlink";
import { createMessage, Telemetry } from "../src/index.ts";

const OFFSET = 100;
const [SPEED, RADIUS] = [5, 5];

function exchange(telemetry: Telemetry, at: number, offset: number, there: number, back: number) {
  const { ts1 } = telemetry.askTime(at);
  const tc1 = BigInt(Math.round((at + there + offset) * 1e9));
  telemetry.receive(createMessage(common.TimeSync, { tc1, ts1 }), at + there + back);
}

function synchronised() {
  const telemetry = new Telemetry(0.25);
  const jumps = [];
  exchange(telemetry, 0, OFFSET, 0, 0);
  telemetry.listen({ onJump: (jump) => jumps.push(jump) });
  return { telemetry, jumps };
}

/** A banked circle, as the autopilot reports it, with `shift` added in NED. */
function report(style: string, time: number, shift = [0, 0, 0], turn = 0, resetCounter = 0) {
  const angle = (SPEED / RADIUS) * time;
  const [x, y, z] = [RADIUS * Math.sin(angle) + shift[0], -RADIUS * Math.cos(angle) + shift[1], shift[2] - 2];
  const velocity = [SPEED * Math.cos(angle), SPEED * Math.sin(angle), 0];
  const [q2, q3, q4, q1] = quaternionFromEuler(0.4, 0, angle + turn);
  const timeBootMs = Math.round(1000 * (time + OFFSET));
  const [vx, vy, vz] = style === "body" ? rotate([-q2, -q3, -q4, q1], velocity) : velocity;
  if (style === "pair") {
    return [
      createMessage(common.LocalPositionNed, { timeBootMs, x, y, z, vx, vy, vz }),
      createMessage(common.AttitudeQuaternion, { timeBootMs, q1, q2, q3, q4, yawspeed: 1 }),
    ];
  }
  const frames = { frameId: 1, childFrameId: style === "body" ? 12 : 1, timeUsec: BigInt(1000 * timeBootMs) };
  return [
    createMessage(common.Odometry, {
      ...frames,
      x,
      y,
      z,
      vx,
      vy,
      vz,
      q: [q1, q2, q3, q4],
      yawspeed: 1,
      resetCounter,
    }),
  ];
}

const styles = fc.constantFrom("pair", "world", "body");

test("MAVLINK-4: the clock's offset is right to half the quickest round trip, also after a reboot", () => {
  const delay = fc.oneof(real(0, 0.005), real(0, 0.09));
  checkProperty(
    fc.tuple(real(1, 1e5), fc.array(fc.tuple(delay, delay), { minLength: 2, maxLength: 12 }), fc.boolean()),
    ([offset, delays, hasRebooted], reach) => {
      const telemetry = new Telemetry(0.25);
      if (hasRebooted) exchange(telemetry, 0, offset + 50, 0, 0);
      delays.forEach(([there, back], index) => exchange(telemetry, 0.2 * (index + 1), offset, there, back));
      telemetry.receive(createMessage(common.TimeSync, { tc1: 5n, ts1: 2_599_000_000n }), 2.6);
      const trips = delays.map(([there, back]) => there + back);
      expect(Math.abs(telemetry.clock!.offset - offset)).toBeLessThanOrEqual(Math.min(...trips) / 2 + 1e-8);
      reach("rebooted", hasRebooted);
      reach("last is an outlier", trips.at(-1)! > 3 * Math.min(...trips));
    },
    { reach: { rebooted: 0.25, "last is an outlier": 0.2 } },
  );
});

test("a quick exchange is not dropped for one whose delay is all on one side", () => {
  for (let back = 0.001; back < 0.09; back += 0.001) {
    const telemetry = new Telemetry(0.25);
    exchange(telemetry, 0.2, 1, 0, 0);
    exchange(telemetry, 0.4, 1, 0, back);
    expect(telemetry.clock!.roundTrip).toBeLessThan(1e-8);
  }
});

test("MAVLINK-5: the pose between reports is the true one, and none is made up beyond them", () => {
  checkProperty(
    fc.tuple(styles, fc.nat(), real(0.01, 0.99)),
    ([style, seed, time], reach) => {
      const { telemetry, jumps } = synchronised();
      const random = seededRandom(seed);
      for (let tick = 0; tick <= 50; tick++) {
        for (const message of report(style, tick / 50)) {
          if (tick % 5 === 0 || random() > 0.2) telemetry.receive(message, tick / 50 + 0.01);
        }
      }
      const pose = telemetry.poseAt(time)!;
      // The sagitta of the longest gap, 0.1 s.
      expect(distance(pose.position, [-RADIUS * Math.cos(time), RADIUS * Math.sin(time), 2])).toBeLessThan(
        0.0063,
      );
      expect(wrapAngle(yawOf(pose.orientation) - Math.PI / 2 + time)).toBeCloseTo(0, 6);
      expect(distance(telemetry.state!.velocity, [SPEED * Math.sin(1), SPEED * Math.cos(1), 0])).toBeLessThan(
        1e-9,
      );
      expect([telemetry.poseAt(-0.001), telemetry.poseAt(1.001), ...jumps]).toEqual([undefined, undefined]);
      reach(style);
    },
    { reach: { pair: 0.15, world: 0.15, body: 0.15 } },
  );
});

test("MAVLINK-6: a step of the estimate is reported once, with its size, if it is large or a counted reset", () => {
  const shifts = fc.oneof(
    vector(-0.1, 0.1),
    vector(-3, 3).filter((shift) => Math.hypot(...shift) > 0.3),
  );
  checkProperty(
    fc.tuple(styles, shifts, fc.boolean()),
    ([style, shift, isCounted], reach) => {
      const { telemetry, jumps } = synchronised();
      for (let tick = 0; tick < 20; tick++) {
        const messages =
          tick < 10 ? report(style, tick / 50) : report(style, tick / 50, shift, 0, Number(isCounted));
        for (const message of messages) telemetry.receive(message, tick / 50);
      }
      const isJump = Math.hypot(...shift) > 0.25 || (isCounted && style !== "pair");
      expect(jumps).toHaveLength(Number(isJump));
      expect(telemetry.poseAt(0.19) === undefined).toBe(isJump);
      if (isJump) expect(distance(jumps[0].shift, [shift[1], shift[0], -shift[2]])).toBeLessThan(1e-3);
      reach(isJump ? "jump" : "none");
      reach("small reset", isJump && Math.hypot(...shift) < 0.25);
    },
    { runs: 200, reach: { jump: 0.3, none: 0.15, "small reset": 0.05 } },
  );
});

test("MAVLINK-7: a clock at any steady rate is followed, and a slip of it is not taken for a rate", () => {
  const rates = fc.oneof(fc.constant(1), real(0.2, 0.99), real(1.01, 5));
  checkProperty(
    fc.noBias(fc.tuple(rates, fc.nat(), real(-0.3, 0.3), fc.integer({ min: 10, max: 24 }))),
    ([rate, seed, slip, slipsAt], reach) => {
      const telemetry = new Telemetry(0.25);
      const random = seededRandom(seed);
      const remote = (tick: number, local: number) => OFFSET + rate * (local + (tick >= slipsAt ? slip : 0));
      for (let tick = 0; tick < 25; tick++) {
        const [at, there] = [tick / 5, 0.003 * random()];
        exchange(telemetry, at, remote(tick, at + there) - at - there, there, 0.003 * random());
      }
      expect(Math.abs(telemetry.clockRate / rate - 1)).toBeLessThan(0.012);
      expect(Math.abs(telemetry.autopilotTime(5) - remote(25, 5)) / rate).toBeLessThan(0.015);
      reach(rate === 1 ? "real time" : rate < 1 ? "slow" : "fast");
    },
    { reach: { "real time": 0.15, slow: 0.15, fast: 0.15 } },
  );
});

test.each([0.02, -0.05, 0.37])(
  "a counted reset of the heading by %f rad is measured, in a banked turn",
  (turn) => {
    const { telemetry, jumps } = synchronised();
    const rates = { pitchspeed: Math.sin(0.4), yawspeed: Math.cos(0.4) };
    for (const [message] of [report("world", 0), report("world", 0.02, [0, 0, 0], turn, 1)])
      telemetry.receive(Object.assign(message, rates), 0.02);
    expect(jumps).toMatchObject([{ turn: expect.closeTo(-turn, 5) }]);
  },
);

test("a reset of the heading is a jump", () => {
  const { telemetry, jumps } = synchronised();
  for (const message of [...report("pair", 0), ...report("pair", 0.02, [0, 0, 0], 0.5)])
    telemetry.receive(message, 0.02);
  expect(jumps).toEqual([{ shift: [0, 0, 0], turn: expect.closeTo(-0.5, 2) }]);
});

test("late, repeated and non-finite reports change nothing", () => {
  const { telemetry, jumps } = synchronised();
  telemetry.receive(report("world", 0.5)[0], 0.5);
  const { state } = telemetry;
  const otherFrame = Object.assign(report("world", 0.54)[0], { frameId: 20 });
  for (const [message] of [
    report("world", 0.4),
    report("world", 0.5),
    report("world", 0.52, [NaN, 0, 0]),
    [otherFrame],
  ]) {
    telemetry.receive(message, 0.6);
  }
  expect([telemetry.state, telemetry.knownUntil, jumps]).toEqual([state, 0.5, []]);
});

test.each([
  [12, 2, 393_216, { firmware: "px4", mode: "external", modeName: "OFFBOARD", isMultirotor: true }],
  [12, 2, 100_925_440, { mode: "land" }],
  [12, 13, 84_148_224, { mode: "other", modeName: "mode 4.5" }],
  [3, 2, 4, { firmware: "ardupilot", mode: "external", modeName: "GUIDED" }],
  [3, 1, 4, { isMultirotor: false }],
  [0, 2, 4, { firmware: "unknown", mode: "other" }],
])("a heartbeat of autopilot %i, type %i and mode %i", (autopilot, type, customMode, expected) => {
  const telemetry = new Telemetry(1);
  telemetry.receive(createMessage(minimal.Heartbeat, { autopilot, type, customMode, baseMode: 129 }), 3);
  expect(telemetry.heartbeat).toMatchObject({ ...expected, isArmed: true, time: 3 });
});
