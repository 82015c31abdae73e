import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { fitAllowances, fitLimits } from "../src/preflight/limits.ts";
import { checkSwitches, DEFAULTS, readParameters } from "../src/preflight/parameters.ts";
import { configWith } from "./support.ts";

const base = configWith();
const limits = fc.record({ velocity: vector(0.6, 10), acceleration: vector(0.6, 10), jerk: vector(1.1, 40) });
const autopilots = fc.oneof(
  fc
    .record({
      GUID_TIMEOUT: real(0.2, 5),
      WPNAV_ACCEL: real(100, 980),
      PSC_JERK_XY: real(2, 20),
      ANGLE_MAX: real(1000, 6000),
    })
    .map((values) => ["ardupilot", values]),
  fc
    .record({ COM_OF_LOSS_T: real(0.2, 5), MPC_XY_VEL_MAX: real(1, 20), MPC_TILTMAX_AIR: real(20, 60) })
    .map((values) => ["px4", values]),
);

test("AGENT-7: fitted limits are never above those asked for, and the autopilot can follow them on both axes at once", () => {
  checkProperty(
    fc.tuple(limits, autopilots),
    ([asked, [firmware, values]], reach) => {
      const parameters = { ...DEFAULTS[firmware], ...values };
      const { config, findings } = fitLimits(
        { ...base, vehicle: { ...base.vehicle, limits: asked } },
        firmware,
        parameters,
      );
      const { velocity, acceleration, jerk } = config.vehicle.limits;
      for (const name of Object.keys(asked)) {
        config.vehicle.limits[name].forEach((limit, axis) =>
          expect(limit).toBeLessThanOrEqual(asked[name][axis]),
        );
      }
      const level = (vector: number[]) => Math.hypot(vector[0], vector[1]);
      const tilt = (Math.atan2(level(acceleration), 9.81) * 180) / Math.PI;
      const coast = Math.max(velocity[0], velocity[1]) * (values.GUID_TIMEOUT ?? values.COM_OF_LOSS_T);
      const shares =
        firmware === "px4"
          ? [tilt / values.MPC_TILTMAX_AIR, level(velocity) / values.MPC_XY_VEL_MAX, velocity[2] / 1.5]
          : [
              (100 * tilt) / values.ANGLE_MAX,
              (100 * level(acceleration)) / values.WPNAV_ACCEL,
              level(jerk) / values.PSC_JERK_XY,
              velocity[2] / 1.5,
              acceleration[2],
            ];
      expect(Math.max(coast / 3, ...shares)).toBeLessThanOrEqual(1 + 1e-9);
      const isLowered = Object.keys(asked).some(
        (name) => level(config.vehicle.limits[name]) < level(asked[name]),
      );
      expect(findings.some((found) => found.level !== "note")).toBe(isLowered);
      reach("lowered", isLowered);
      reach("kept", velocity[0] === asked.velocity[0]);
    },
    { reach: { lowered: 0.5, kept: 0.05 } },
  );
});

test("stock ArduCopter is slowed to a walk, and each remedy mends its finding", () => {
  const { config, findings } = fitLimits(base, "ardupilot", DEFAULTS.ardupilot);
  expect(config.vehicle.limits.velocity).toEqual([1, 1, 1.5]);
  expect(findings[0].message).toContain(
    "GUID_TIMEOUT is 3: if the agent dies at 5 m/s, the vehicle flies on for 15 m",
  );
  const advice = findings.map(({ remedy }) => /^Set (\w+) to ([\d.]+)/.exec(remedy!)!.slice(1));
  const mended = {
    ...DEFAULTS.ardupilot,
    ...Object.fromEntries(advice.map(([name, value]) => [name, Number(value)])),
  };
  expect(fitLimits(base, "ardupilot", mended)).toEqual({ config: base, findings: [] });
});

test.each([
  [{ "agent.preflight.weakAutopilot": "refuse" }, {}],
  [{}, { COM_OF_LOSS_T: 10 }],
  [{}, { MPC_XY_VEL_MAX: 0 }],
])("with %j and %j it refuses", (settings, values) => {
  const { findings } = fitLimits(configWith(settings), "px4", { ...DEFAULTS.px4, ...values });
  expect(findings.map(({ level }) => level)).toContain("error");
});

test.each([
  ["px4", {}, []],
  ["ardupilot", {}, []],
  ["ardupilot", { GUID_OPTIONS: 17 }, [{ level: "error", remedy: "Set it to 1." }]],
  ["ardupilot", { GUID_TIMEOUT: 0.1 }, [{ level: "warning" }]],
  ["px4", { MAV_FWDEXTSP: 0 }, [{ level: "error" }]],
  ["px4", { COM_OBL_RC_ACT: 7 }, [{ level: "error" }]],
  ["px4", { COM_OBL_RC_ACT: 3 }, [{ level: "warning" }]],
])("%s with %j", (firmware, values, expected) => {
  expect(checkSwitches(firmware, { ...DEFAULTS[firmware], ...values })).toMatchObject(expected);
});

test.each([
  ["WPNAV_ACCEL", "warning"],
  ["GUID_TIMEOUT", "error"],
])("an unreported %s is a %s", async (missing, level) => {
  const readParameter = async (name: string) => (name === missing ? undefined : Math.fround(0.2));
  const { parameters, findings } = await readParameters({ readParameter }, "ardupilot");
  expect(parameters).toMatchObject({ [missing]: DEFAULTS.ardupilot[missing], PSC_JERK_XY: 0.2 });
  expect(findings).toMatchObject([{ level, message: expect.stringContaining(missing) }]);
});

test("margin and lookahead are raised to what a real flight needs, and never lowered", () => {
  const { config } = fitAllowances(configWith({ "agent.preflight.trackingLag": 0.1 }));
  expect([config.vehicle.margin, config.planner.lookahead]).toEqual([0.6, 0.12]);
  const generous = configWith({ "vehicle.margin": 1.2, "planner.lookahead": 0.3 });
  expect(fitAllowances(generous)).toEqual({ config: generous, findings: [] });
});
