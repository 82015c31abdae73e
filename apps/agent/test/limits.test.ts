import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { checkLimits, checkMargins } from "../src/preflight/limits.ts";
import { checkSwitches, readParameters } from "../src/preflight/parameters.ts";
import { configWith } from "./support.ts";

const base = configWith();
const STOCK_COPTER = {
  GUID_TIMEOUT: 3,
  WPNAV_ACCEL: 250,
  PSC_JERK_XY: 5,
  ANGLE_MAX: 3000,
  WPNAV_SPEED_UP: 250,
  WPNAV_SPEED_DN: 150,
  WPNAV_ACCEL_Z: 100,
  PSC_JERK_Z: 5,
  ATC_SLEW_YAW: 6000,
};
const STOCK_COPTER_4_7 = {
  GUID_TIMEOUT: 3,
  WP_ACC: 2.5,
  PSC_JERK_NE: 5,
  ATC_ANGLE_MAX: 30,
  WP_SPD_UP: 2.5,
  WP_SPD_DN: 1.5,
  WP_ACC_Z: 1,
  PSC_D_JERK: 5,
  ATC_RATE_WPY_MAX: 60,
};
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
      const parameters = values;
      const { config, findings } = checkLimits(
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

test.each([STOCK_COPTER, STOCK_COPTER_4_7])(
  "stock ArduCopter is slowed to a walk, and each remedy mends its finding",
  (stock) => {
    const { config, findings } = checkLimits(base, "ardupilot", stock);
    expect(config.vehicle).toMatchObject({
      limits: { velocity: [1, 1, 1.5], acceleration: [1.76, 1.76, 1], jerk: [2.82, 2.82, 4] },
      yawRate: 1.04,
    });
    expect(findings[0].message).toContain(
      "GUID_TIMEOUT is 3: if the agent dies at 5 m/s, the vehicle flies on for 15 m",
    );
    const advice = findings.map(({ remedy }) => /^Set (\w+) to ([\d.]+)/.exec(remedy!)!.slice(1));
    const mended = {
      ...stock,
      ...Object.fromEntries(advice.map(([name, value]) => [name, Number(value)])),
    };
    expect(checkLimits(base, "ardupilot", mended)).toEqual({ config: base, findings: [] });
  },
);

test.each([
  [{ "agent.preflight.weakAutopilot": "refuse" }, {}],
  [{}, { COM_OF_LOSS_T: 10 }],
  [{}, { MPC_XY_VEL_MAX: 0 }],
])("with %j and %j it refuses", (settings, values) => {
  const { findings } = checkLimits(configWith(settings), "px4", values);
  expect(findings.map(({ level }) => level)).toContain("error");
});

test.each([
  ["px4", {}, []],
  ["ardupilot", {}, []],
  ["ardupilot", { GUID_OPTIONS: 17 }, [{ level: "error", remedy: "Set it to 1." }]],
  ["ardupilot", { GUID_TIMEOUT: 0.1 }, [{ level: "warning" }]],
  ["px4", { MAV_FWDEXTSP: 0 }, [{ level: "error" }]],
])("%s with %j", (firmware, values, expected) => {
  expect(checkSwitches(firmware, values)).toMatchObject(expected);
});

test.each([
  [0, 5],
  [15, 1.48],
])("PSC_ANGLE_MAX %f takes the place of ANGLE_MAX unless it is zero", (PSC_ANGLE_MAX, allowed) => {
  const { config } = checkLimits(base, "ardupilot", { WPNAV_ACCEL: 900, ANGLE_MAX: 4500, PSC_ANGLE_MAX });
  expect(config.vehicle.limits.acceleration[0]).toBe(allowed);
});

function vehicleWith(parameters: Record<string, number>) {
  return {
    readParameter: async (name: string) => (name in parameters ? Math.fround(parameters[name]) : undefined),
  };
}

const SWITCHES = { GUID_OPTIONS: 0, PSC_ANGLE_MAX: 0, FENCE_ENABLE: 0 };

test.each([STOCK_COPTER, STOCK_COPTER_4_7])(
  "parameters are read under the names that the vehicle has",
  async (stock) => {
    const parameters = { ...stock, ...SWITCHES, GUID_TIMEOUT: 0.2 };
    expect(await readParameters(vehicleWith(parameters), "ardupilot")).toEqual({ parameters, findings: [] });
  },
);

test.each([
  ["FENCE_ENABLE", "note"],
  ["WPNAV_ACCEL", "warning"],
  ["GUID_TIMEOUT", "error"],
])("an unreported %s is a %s, and is not given as the vehicle's", async (missing, level) => {
  const reported = Object.fromEntries(
    Object.entries({ ...STOCK_COPTER, ...SWITCHES }).filter(([name]) => name !== missing),
  );
  const { parameters, findings } = await readParameters(vehicleWith(reported), "ardupilot");
  expect(parameters).toEqual(reported);
  expect(findings).toMatchObject([{ level, message: expect.stringContaining(missing) }]);
  for (const { message } of checkLimits(base, "ardupilot", parameters).findings)
    expect(message.includes("is assumed to be")).toBe(message.startsWith(`${missing} `));
});

test("margin and lookahead are raised to what a real flight needs, and never lowered", () => {
  const { config } = checkMargins(configWith({ "agent.preflight.trackingLag": 0.1 }));
  expect(config).toMatchObject({
    vehicle: { margin: 0.25, marginGrowth: { speed: 0.1, acceleration: 0.02, vertical: 0.2 } },
    planner: { lookahead: 0.12 },
  });
  const marginGrowth = { speed: 0.2, acceleration: 0.1 };
  const generous = configWith({
    "vehicle.margin": 1.2,
    "vehicle.marginGrowth": marginGrowth,
    "planner.lookahead": 0.3,
  });
  expect(checkMargins(generous)).toEqual({ config: generous, findings: [] });
});
