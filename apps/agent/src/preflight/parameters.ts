import { radians } from "@goshawk/geometry";
import type { Autopilot, Firmware } from "@goshawk/mavlink";
import { about, type Finding } from "./finding.ts";

export type Parameters = Readonly<Record<string, number>>;

export type Quantity =
  "speed" | "acceleration" | "jerk" | "verticalSpeed" | "verticalAcceleration" | "verticalJerk" | "yawRate";

/** One parameter's bound on one of our limits. */
export interface Cap {
  readonly parameter: string;
  readonly quantity: Quantity;
  /** The highest limit, per axis and in SI units, that a value of the parameter can follow. */
  allows(value: number): number;
  /** The inverse of `allows`. */
  needs(limit: number): number;
  /** The end of the parameter's documented range, on the side that allows most. */
  readonly best: number;
}

/** The firmwares' own defaults: ArduCopter 4.5 and PX4 1.15. */
export const DEFAULTS: Readonly<Record<Firmware, Parameters>> = {
  ardupilot: {
    GUID_TIMEOUT: 3,
    GUID_OPTIONS: 0,
    WPNAV_ACCEL: 250,
    PSC_JERK_XY: 5,
    ANGLE_MAX: 3000,
    WPNAV_SPEED_UP: 250,
    WPNAV_SPEED_DN: 150,
    WPNAV_ACCEL_Z: 100,
    PSC_JERK_Z: 5,
    ATC_SLEW_YAW: 6000,
  },
  px4: {
    COM_OF_LOSS_T: 1,
    COM_OBL_RC_ACT: 0,
    MAV_FWDEXTSP: 1,
    MPC_XY_VEL_MAX: 12,
    MPC_TILTMAX_AIR: 45,
    MPC_Z_VEL_MAX_UP: 3,
    MPC_Z_VEL_MAX_DN: 1.5,
    MC_YAWRATE_MAX: 200,
  },
};

/** How long the autopilot keeps to the last setpoint. */
export const TIMEOUTS: Readonly<Record<Firmware, string>> = {
  ardupilot: "GUID_TIMEOUT",
  px4: "COM_OF_LOSS_T",
};
/** A shorter timeout would expire whenever a few setpoints in a row are lost. */
const SHORTEST_TIMEOUT = 0.2;
const GRAVITY = 9.81;
/** The share of the autopilot's authority that a plan may use; the rest corrects errors. */
const USABLE = 0.8;
/** Autopilots bound the length of a horizontal vector; our limits hold on both axes at once. */
const PER_AXIS = Math.SQRT1_2;
const UNSTABILISED = 0b110000;

const finding = about("parameters");

export function capsOf(firmware: Firmware, maxCoast: number): Cap[] {
  const coast: Cap = {
    parameter: TIMEOUTS[firmware],
    quantity: "speed",
    allows: (timeout) => maxCoast / timeout,
    needs: (speed) => maxCoast / speed,
    best: SHORTEST_TIMEOUT,
  };
  if (firmware === "px4") {
    return [
      coast,
      linear("MPC_XY_VEL_MAX", "speed", USABLE * PER_AXIS, 20),
      tilt("MPC_TILTMAX_AIR", 1, 89),
      linear("MPC_Z_VEL_MAX_UP", "verticalSpeed", USABLE, 8),
      linear("MPC_Z_VEL_MAX_DN", "verticalSpeed", USABLE, 4),
      linear("MC_YAWRATE_MAX", "yawRate", radians(1), 1800),
    ];
  }
  return [
    coast,
    linear("WPNAV_ACCEL", "acceleration", PER_AXIS / 100, 980),
    tilt("ANGLE_MAX", 100, 8000),
    linear("PSC_JERK_XY", "jerk", USABLE * PER_AXIS, 20),
    linear("WPNAV_SPEED_UP", "verticalSpeed", 1 / 100, 1000),
    linear("WPNAV_SPEED_DN", "verticalSpeed", 1 / 100, 500),
    linear("WPNAV_ACCEL_Z", "verticalAcceleration", 1 / 100, 500),
    linear("PSC_JERK_Z", "verticalJerk", USABLE, 50),
    linear("ATC_SLEW_YAW", "yawRate", radians(1) / 100, 18_000),
  ];
}

function linear(parameter: string, quantity: Quantity, gain: number, best: number): Cap {
  return { parameter, quantity, best, allows: (value) => gain * value, needs: (limit) => limit / gain };
}

function tilt(parameter: string, unitsPerDegree: number, best: number): Cap {
  const gain = USABLE * PER_AXIS * GRAVITY;
  return {
    parameter,
    quantity: "acceleration",
    best,
    allows: (value) => gain * Math.tan(radians(value / unitsPerDegree)),
    needs: (limit) => (Math.atan(limit / gain) / radians(1)) * unitsPerDegree,
  };
}

/** A parameter that is not reported is taken to be at its default, with a warning. */
export async function readParameters(
  autopilot: Pick<Autopilot, "readParameter">,
  firmware: Firmware,
): Promise<{ parameters: Parameters; findings: Finding[] }> {
  const names = Object.keys(DEFAULTS[firmware]);
  const values = await Promise.all(names.map((name) => autopilot.readParameter(name)));
  const missing = names.filter((_, index) => !Number.isFinite(values[index]));
  const read = names.map((name, index) => [name, Number(values[index]?.toPrecision(6))] as const);
  const parameters = {
    ...DEFAULTS[firmware],
    ...Object.fromEntries(read.filter(([name]) => !missing.includes(name))),
  };
  if (missing.length === 0) return { parameters, findings: [] };
  const report = missing.includes(TIMEOUTS[firmware]) ? finding.error : finding.warning;
  const message = `the autopilot did not report ${missing.join(", ")}; their defaults are assumed`;
  const remedy = "Check that the link works in both directions, and the firmware version on the set-up page.";
  return { parameters, findings: [report(message, remedy)] };
}

/** Settings that no lowering of our limits makes safe. */
export function checkSwitches(firmware: Firmware, parameters: Parameters): Finding[] {
  const { GUID_OPTIONS, MAV_FWDEXTSP, COM_OBL_RC_ACT } = parameters;
  const timeout = TIMEOUTS[firmware];
  const ifWeDie = `COM_OBL_RC_ACT is ${COM_OBL_RC_ACT}: if setpoints stop,`;
  const setHold = "Set it to 0 (Position) or 5 (Hold).";
  const rules: [broken: boolean, finding: Finding][] = [
    [
      parameters[timeout] < SHORTEST_TIMEOUT,
      finding.warning(
        `${timeout} is ${parameters[timeout]} s, which a few lost packets exceed`,
        `Set it to ${SHORTEST_TIMEOUT} or more.`,
      ),
    ],
    [
      (GUID_OPTIONS & UNSTABILISED) !== 0,
      finding.error(
        `GUID_OPTIONS is ${GUID_OPTIONS}, so GUIDED does not correct errors of position`,
        `Set it to ${GUID_OPTIONS & ~UNSTABILISED}.`,
      ),
    ],
    [MAV_FWDEXTSP === 0, finding.error("MAV_FWDEXTSP is 0, so PX4 discards setpoints", "Set it to 1.")],
    [[6, 7].includes(COM_OBL_RC_ACT), finding.error(`${ifWeDie} the motors stop in flight`, setHold)],
    [[1, 2].includes(COM_OBL_RC_ACT), finding.warning(`${ifWeDie} nothing brakes the vehicle`, setHold)],
    [COM_OBL_RC_ACT === 3, finding.warning(`${ifWeDie} the vehicle flies home blind`, setHold)],
  ];
  return rules.filter(([broken]) => broken).map(([, found]) => found);
}
