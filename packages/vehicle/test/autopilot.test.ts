import { resolveConfig, setting } from "@goshawk/config";
import { distance, norm, wrapAngle, yawOf, type Vec3 } from "@goshawk/geometry";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import {
  createFirmware,
  fullSetpoint,
  Parameters,
  type AutopilotName,
  type Conditions,
} from "../src/index.ts";

const ZERO: Vec3 = [0, 0, 0];
type Path = (time: number) => { position: Vec3; velocity?: Vec3; acceleration?: Vec3 };

/** East at a height of 2 m, at 1 m/s² up to the speed. */
const eastward =
  (speed: number): Path =>
  (t) =>
    t < speed
      ? { position: [t ** 2 / 2, 0, 2], velocity: [t, 0, 0], acceleration: [1, 0, 0] }
      : { position: [speed * (t - speed / 2), 0, 2], velocity: [speed, 0, 0] };

/** Hovers at the height, under setpoints. */
function inControl(
  autopilot: AutopilotName,
  { height = 2, simulator = {}, parameters = [] as string[], seed = 0, isRenamed = false } = {},
) {
  const config = resolveConfig([setting("simulator", { wobble: 0, ...simulator }, "test")]);
  const start: Vec3 = [0, 0, height];
  const firmware = createFirmware(config, seed, {
    parameters: new Parameters(autopilot, parameters, { isRenamed }),
    start,
    floor: 0,
  });
  /** Returns the true positions, at the 50 Hz of the setpoints. */
  function fly(seconds: number, path?: Path): Vec3[] {
    return Array.from({ length: Math.round(50 * seconds) }, (_, tick) => {
      if (path)
        firmware.takeSetpoint(
          fullSetpoint({ velocity: ZERO, acceleration: ZERO, yaw: 0, ...path(tick / 50) }),
        );
      for (let step = 0; step < 10; step++) firmware.step();
      return firmware.body.state.position;
    });
  }
  const hover: Path = () => ({ position: start });
  fly(0.02, hover);
  expect(firmware.flipSwitch("external")).toBe(true);
  const equip = (conditions: Partial<Conditions>) =>
    (firmware.conditions = { ...firmware.conditions, ...conditions });
  return { firmware, body: firmware.body, fly, hover, equip };
}

test("VEH-3: PX4 follows a sine as the transfer function of its loops says", () => {
  checkProperty(
    fc.tuple(real(0.8, 2.5), real(0, 1), real(0.5, 1.5)),
    ([rate, drag, gain], reach) => {
      const size = 1 / rate ** 2;
      const { fly } = inControl("px4", { simulator: { drag }, parameters: [`MPC_XY_P=${gain}`] });
      const positions = fly(24, (t) => ({
        position: [size * (1 - Math.cos(rate * t)), 0, 2],
        velocity: [size * rate * Math.sin(rate * t), 0, 0],
        acceleration: [Math.cos(rate * t), 0, 0],
      }));
      const settled = positions.slice(-400).map(([x]) => x);
      const flown = (Math.max(...settled) - Math.min(...settled)) / (2 * size);
      // (s² + C) ÷ ((s² + k s)(1 + τ s + 0.03 τ s²) + D s² + C), with C = (P + I/s)(s + gain) and s = iω.
      const [lag, w] = [1 / 6.5, rate];
      const loop = [1.8 * gain + 0.4, 1.8 * w - (0.4 * gain) / w];
      const [real, imaginary] = [1 - 0.03 * lag * w * w, lag * w];
      const plant = [-w * w * real - drag * w * imaginary - 0.2 * w * w, drag * w * real - w * w * imaginary];
      const expected =
        Math.hypot(loop[0] - w * w, loop[1]) / Math.hypot(loop[0] + plant[0], loop[1] + plant[1]);
      expect(Math.abs(flown / expected - 1)).toBeLessThan(0.05);
      reach("far from the setpoint", Math.abs(flown - 1) > 0.2);
    },
    { runs: 12, reach: { "far from the setpoint": 0.15 } },
  );
});

test("VEH-4: the sticks end OFFBOARD only with bit 1 of COM_RC_OVERRIDE and a transmitter", () => {
  checkProperty(
    fc.tuple(fc.nat(3), fc.boolean(), fc.constantFrom(3, 3, 4)),
    ([override, hasTransmitter, input], reach) => {
      const { firmware, equip } = inControl("px4", {
        parameters: [`COM_RC_OVERRIDE=${override}`, `COM_RC_IN_MODE=${input}`],
      });
      equip({ hasTransmitter });
      firmware.moveSticks();
      const isTaken = override >= 2 && hasTransmitter && input === 3;
      expect(firmware.mode.name).toBe(isTaken ? "POSCTL" : "OFFBOARD");
      reach(isTaken ? "taken over" : "ignored");
    },
    { runs: 40, reach: { "taken over": 0.05, ignored: 0.3 } },
  );
});

test("VEH-5: PX4's heading steps once, on first passing 1.5 m, and nothing else does", () => {
  checkProperty(
    fc.tuple(real(0.8, 2), fc.nat(), fc.constantFrom(undefined, 0.37)),
    ([height, seed, headingReset], reach) => {
      const { firmware, body } = inControl("px4", { height, seed, simulator: { headingReset } });
      const steps = [];
      for (let tick = 0; tick < 4000; tick++) {
        const position: Vec3 = [0, 0, 1.5 + 0.6 * Math.sin(tick / 250)];
        firmware.takeSetpoint(fullSetpoint({ position, velocity: ZERO, acceleration: ZERO, yaw: 0 }));
        const before = body.estimate;
        firmware.step();
        const turn = wrapAngle(yawOf(body.estimate.orientation) - yawOf(before.orientation));
        if (Math.abs(turn) > 0.01) steps.push({ turn, z: body.estimate.position[2] });
        if (distance(before.position, body.estimate.position) > 0.01) steps.push({ turn: NaN, z: NaN });
      }
      expect([steps.length, body.resets]).toEqual(height < 1.5 ? [1, 1] : [0, 0]);
      expect(body.estimate.orientation).toEqual(
        body.state.orientation.map((part) => expect.closeTo(part, 9)),
      );
      reach(height < 1.5 ? "from below" : "from above");
      for (const { turn, z } of steps) {
        expect(z).toBeCloseTo(1.5, 2);
        if (headingReset) expect(turn).toBeCloseTo(headingReset, 2);
        else expect(Math.abs(Math.abs(turn) - 0.035)).toBeLessThan(0.016);
      }
    },
    { runs: 12, reach: { "from below": 0.25, "from above": 0.1 } },
  );
});

test("VEH-6: in flight PX4 refuses Hold without a global position, and Position without manual control", () => {
  checkProperty(
    fc.tuple(fc.boolean(), fc.boolean(), fc.constantFrom("POSCTL", "AUTO.LOITER", "AUTO.LAND")),
    ([hasTransmitter, hasGlobalPosition, name], reach) => {
      const { firmware, equip } = inControl("px4");
      equip({ hasTransmitter, hasGlobalPosition });
      const [main, sub, isAllowed] = (
        {
          POSCTL: [3, 0, hasTransmitter],
          "AUTO.LOITER": [4, 3, hasGlobalPosition],
          "AUTO.LAND": [4, 6, true],
        } as const
      )[name];
      expect([firmware.requestMode(main, sub), firmware.mode.name]).toEqual(
        isAllowed ? ["accepted", name] : ["temporarily-rejected", "OFFBOARD"],
      );
      reach("refused", !isAllowed);
    },
    { runs: 40, reach: { refused: 0.15 } },
  );
});

test("VEH-7: a parameter under its name of 4.7 gives the same flight as under its old one", () => {
  checkProperty(
    fc.tuple(
      fc.integer({ min: 1, max: 9 }),
      fc.integer({ min: 5, max: 20 }),
      fc.integer({ min: 10, max: 45 }),
    ),
    ([acceleration, jerk, angle], reach) => {
      const leap = (options: object) =>
        inControl("ardupilot", options)
          .fly(2, () => ({ position: [20, 0, 2] }))
          .at(-1)!;
      const old = leap({
        parameters: [`WPNAV_ACCEL=${100 * acceleration}`, `PSC_JERK_XY=${jerk}`, `ANGLE_MAX=${100 * angle}`],
      });
      expect(
        leap({
          isRenamed: true,
          parameters: [`WP_ACC=${acceleration}`, `PSC_NE_JERK=${jerk}`, `ATC_ANGLE_MAX=${angle}`],
        }),
      ).toEqual(old);
      reach("unlike the defaults", distance(old, leap({})) > 0.3);
    },
    { runs: 8, reach: { "unlike the defaults": 0.5 } },
  );
});

describe("when PX4's setpoints stop at 5 m/s", () => {
  function abandon(action: number, conditions: Partial<Conditions>) {
    const { firmware, body, fly, equip } = inControl("px4", {
      parameters: ["COM_OF_LOSS_T=0.5", `COM_OBL_RC_ACT=${action}`],
    });
    equip(conditions);
    const from = fly(12, eastward(5)).at(-1)!;
    const positions = fly(9);
    const end = positions.find(([, , z]) => z === 0);
    const impact =
      end && 50 * distance(positions[positions.indexOf(end) - 2], positions[positions.indexOf(end) - 1]);
    const travel = Math.max(...positions.map(([x]) => x)) - from[0];
    return {
      mode: firmware.mode.name,
      travel,
      impact,
      height: body.state.position[2],
      speed: norm(body.state.velocity),
    };
  }

  test("Hold keeps its height and stops in about 9.4 m, as PX4 did", () => {
    const { mode, travel, height, speed } = abandon(5, { hasTransmitter: false });
    expect([mode, height, speed]).toEqual(["AUTO.LOITER", expect.closeTo(2, 1), expect.closeTo(0, 1)]);
    expect(Math.abs(travel / 9.4 - 1)).toBeLessThan(0.2);
  });

  test("Position with no transmitter does not brake, and hits the ground about 12 m on", () => {
    const { mode, travel, impact } = abandon(0, { hasTransmitter: false });
    expect(mode).toBe("POSCTL");
    expect(impact).toBeGreaterThan(4);
    expect(Math.abs(travel / 12 - 1)).toBeLessThan(0.2);
  });

  test("Position with the throttle low brakes, and descends to the ground", () => {
    const { mode, travel, impact } = abandon(0, { isThrottleLow: true });
    expect([mode, travel < 8, impact! < 2.5]).toEqual(["POSCTL", true, true]);
  });

  test("Hold without a global position becomes a landing", () => {
    expect(abandon(5, { hasGlobalPosition: false })).toMatchObject({ mode: "AUTO.LAND", height: 0 });
  });
});

test("PX4 wobbles in a hover by default, and the same way for the same seed", () => {
  const hovers = [1, 1, 2].map((seed) => {
    const { fly, hover } = inControl("px4", { simulator: { wobble: undefined }, seed });
    return fly(30, hover).map(([x, y]) => Math.hypot(x, y));
  });
  expect(hovers[1]).toEqual(hovers[0]);
  expect(hovers[2]).not.toEqual(hovers[0]);
  expect(Math.max(...hovers[0])).toBeGreaterThan(0.3);
  expect(Math.max(...hovers[0])).toBeLessThan(1.2);
});

test.each(["px4", "ardupilot"] as const)("%s starts its hover trimmed against the mean wind", (autopilot) => {
  const { fly, hover } = inControl(autopilot, { simulator: { drag: 1, wind: { speed: 4, heading: 30 } } });
  expect(Math.max(...fly(5, hover).map((position) => distance(position, [0, 0, 2])))).toBeLessThan(0.05);
});

test("PSC_ANGLE_MAX overrides ANGLE_MAX", () => {
  const { fly, body } = inControl("ardupilot", { simulator: { drag: 1 }, parameters: ["PSC_ANGLE_MAX=10"] });
  fly(12, eastward(5));
  expect(body.state.velocity[0]).toBeCloseTo(9.81 * Math.tan(Math.PI / 18), 1);
});
