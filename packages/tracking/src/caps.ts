import { radians } from "@goshawk/geometry";
import type { AutopilotName } from "./settings.ts";

export type Quantity =
  "speed" | "acceleration" | "jerk" | "verticalSpeed" | "verticalAcceleration" | "verticalJerk" | "yawRate";

/** One parameter's bound on one of our limits. */
export interface Cap {
  readonly quantity: Quantity;
  /** Its names, the oldest first, each with the size of its unit in SI. */
  readonly units: Readonly<Record<string, number>>;
  /** In SI: the firmware's default, and the end of the documented range on the side that allows most. */
  readonly initial: number;
  readonly best: number;
  /** A parameter that takes this one's place unless it is zero. */
  readonly override?: Readonly<Record<string, number>>;
  /** The highest limit on an axis that a value can follow. */
  allows(value: number): number;
  /** The inverse of `allows`. */
  needs(limit: number): number;
}

type Law = Pick<Cap, "allows" | "needs">;

const GRAVITY = 9.81;
const DEGREE = radians(1);
const CM = 0.01;
/** The share of the autopilot's authority that a plan may use; the rest corrects errors. */
const USABLE = 0.8;
/** Autopilots bound the length of a horizontal vector; our limits hold on both axes at once. */
const PER_AXIS = Math.SQRT1_2;

const linear = (gain: number): Law => ({ allows: (value) => gain * value, needs: (limit) => limit / gain });
const TILT: Law = {
  allows: (angle) => USABLE * PER_AXIS * GRAVITY * Math.tan(angle),
  needs: (limit) => Math.atan(limit / (USABLE * PER_AXIS * GRAVITY)),
};

function cap(quantity: Quantity, units: Cap["units"], initial: number, best: number, law: Law): Cap {
  return { quantity, units, initial, best, ...law };
}

/** The first is how long the autopilot keeps to the last setpoint. The defaults are PX4 1.16's and ArduCopter 4.5's. */
export function capsOf(autopilot: AutopilotName, maxCoast: number): Cap[] {
  const coast: Law = { allows: (timeout) => maxCoast / timeout, needs: (speed) => maxCoast / speed };
  if (autopilot === "px4") {
    return [
      cap("speed", { COM_OF_LOSS_T: 1 }, 1, 0.2, coast),
      cap("speed", { MPC_XY_VEL_MAX: 1 }, 12, 20, linear(USABLE * PER_AXIS)),
      cap("acceleration", { MPC_TILTMAX_AIR: DEGREE }, 45 * DEGREE, 89 * DEGREE, TILT),
      cap("verticalSpeed", { MPC_Z_VEL_MAX_UP: 1 }, 3, 8, linear(USABLE)),
      cap("verticalSpeed", { MPC_Z_VEL_MAX_DN: 1 }, 1.5, 4, linear(USABLE)),
      cap("yawRate", { MC_YAWRATE_MAX: DEGREE }, 200 * DEGREE, 1800 * DEGREE, linear(1)),
    ];
  }
  const tilt = cap(
    "acceleration",
    { ANGLE_MAX: DEGREE / 100, ATC_ANGLE_MAX: DEGREE },
    30 * DEGREE,
    80 * DEGREE,
    TILT,
  );
  return [
    cap("speed", { GUID_TIMEOUT: 1 }, 3, 0.2, coast),
    cap("acceleration", { WPNAV_ACCEL: CM, WP_ACC: 1 }, 2.5, 9.8, linear(PER_AXIS)),
    { ...tilt, override: { PSC_ANGLE_MAX: DEGREE } },
    cap("jerk", { PSC_JERK_XY: 1, PSC_NE_JERK: 1, PSC_JERK_NE: 1 }, 5, 20, linear(USABLE * PER_AXIS)),
    cap("verticalSpeed", { WPNAV_SPEED_UP: CM, WP_SPD_UP: 1 }, 2.5, 10, linear(1)),
    cap("verticalSpeed", { WPNAV_SPEED_DN: CM, WP_SPD_DN: 1 }, 1.5, 5, linear(1)),
    cap("verticalAcceleration", { WPNAV_ACCEL_Z: CM, WP_ACC_Z: 1 }, 1, 5, linear(1)),
    cap("verticalJerk", { PSC_JERK_Z: 1, PSC_D_JERK: 1, PSC_JERK_D: 1 }, 5, 50, linear(USABLE)),
    cap(
      "yawRate",
      { ATC_SLEW_YAW: DEGREE / 100, ATC_RATE_WPY_MAX: DEGREE },
      60 * DEGREE,
      180 * DEGREE,
      linear(1),
    ),
  ];
}
