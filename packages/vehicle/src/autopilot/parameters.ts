import { InputError } from "@goshawk/input";

export type AutopilotName = "px4" | "ardupilot";

interface Entry {
  readonly initial: number;
  readonly min: number;
  readonly max: number;
  readonly isInteger: boolean;
}

const real = (initial: number, min: number, max: number): Entry => ({ initial, min, max, isInteger: false });
const integer = (initial: number, max: number): Entry => ({ initial, min: 0, max, isInteger: true });

/** Each has the firmware's default, and an effect on the simulated flight. */
const TABLES: Readonly<Record<AutopilotName, Readonly<Record<string, Entry>>>> = {
  px4: {
    COM_OF_LOSS_T: real(1, 0, 60),
    COM_OBL_RC_ACT: integer(0, 7),
    COM_RC_OVERRIDE: integer(1, 3),
    COM_RC_IN_MODE: integer(3, 4),
    MAV_FWDEXTSP: integer(1, 1),
    MIS_TAKEOFF_ALT: real(2.5, 0, 80),
    MPC_XY_VEL_MAX: real(12, 0, 20),
    MPC_Z_VEL_MAX_UP: real(3, 0.5, 8),
    MPC_Z_VEL_MAX_DN: real(1.5, 0.5, 4),
    MPC_TILTMAX_AIR: real(45, 5, 89),
    MPC_ACC_HOR_MAX: real(5, 2, 15),
    MPC_JERK_MAX: real(8, 0.5, 500),
    MPC_ACC_HOR: real(3, 2, 15),
    MPC_JERK_AUTO: real(4, 1, 80),
    MPC_XY_P: real(0.95, 0, 2),
    MPC_XY_VEL_P_ACC: real(1.8, 1.2, 5),
    MPC_XY_VEL_I_ACC: real(0.4, 0, 60),
    MPC_XY_VEL_D_ACC: real(0.2, 0.1, 2),
    MC_YAWRATE_MAX: real(200, 0, 1800),
  },
  ardupilot: {
    GUID_TIMEOUT: real(3, 0.1, 5),
    GUID_OPTIONS: integer(0, 255),
    WPNAV_SPEED: real(1000, 10, 2000),
    WPNAV_SPEED_UP: real(250, 10, 1000),
    WPNAV_SPEED_DN: real(150, 10, 500),
    WPNAV_ACCEL: real(250, 50, 2000),
    WPNAV_ACCEL_Z: real(100, 50, 1000),
    PSC_JERK_XY: real(5, 1, 100),
    PSC_JERK_Z: real(5, 1, 100),
    ANGLE_MAX: integer(3000, 8000),
    PSC_ANGLE_MAX: real(0, 0, 45),
    ATC_SLEW_YAW: real(6000, 500, 36_000),
  },
};

/** ArduCopter 4.7's names, each with how many of the old unit make its new one. */
const RENAMED: Readonly<Record<string, readonly [name: string, unit: number]>> = {
  WPNAV_SPEED: ["WP_SPD", 100],
  WPNAV_SPEED_UP: ["WP_SPD_UP", 100],
  WPNAV_SPEED_DN: ["WP_SPD_DN", 100],
  WPNAV_ACCEL: ["WP_ACC", 100],
  WPNAV_ACCEL_Z: ["WP_ACC_Z", 100],
  PSC_JERK_XY: ["PSC_NE_JERK", 1],
  PSC_JERK_Z: ["PSC_D_JERK", 1],
  ANGLE_MAX: ["ATC_ANGLE_MAX", 100],
  ATC_SLEW_YAW: ["ATC_RATE_WPY_MAX", 100],
};

/** As the set-up pages have them. */
const RECOMMENDED: Readonly<Record<AutopilotName, Readonly<Record<string, number>>>> = {
  px4: { COM_OF_LOSS_T: 0.5, COM_OBL_RC_ACT: 5, COM_RC_OVERRIDE: 3 },
  ardupilot: {
    GUID_TIMEOUT: 0.3,
    WPNAV_ACCEL: 750,
    PSC_JERK_XY: 20,
    ANGLE_MAX: 4500,
    WPNAV_ACCEL_Z: 300,
    ATC_SLEW_YAW: 18_000,
  },
};

export interface ParameterOptions {
  /** ArduCopter's names and units from 4.7 on. */
  readonly isRenamed?: boolean;
  /** Start from the values of the set-up pages, and not from the firmware's defaults. */
  readonly isTuned?: boolean;
}

interface Shown extends Entry {
  /** Its name in the table, whose unit is `unit` times smaller. */
  readonly key: string;
  readonly unit: number;
}

export class Parameters {
  private readonly shown = new Map<string, Shown>();
  private readonly values: Record<string, number> = {};

  /** Each assignment is `NAME=VALUE`. */
  constructor(
    readonly autopilot: AutopilotName,
    assignments: readonly string[] = [],
    { isRenamed = false, isTuned = false }: ParameterOptions = {},
  ) {
    for (const [key, entry] of Object.entries(TABLES[autopilot])) {
      const [name, unit] = (isRenamed && RENAMED[key]) || [key, 1];
      const [min, max] = [entry.min / unit, entry.max / unit];
      this.shown.set(name, { ...entry, key, unit, min, max, isInteger: entry.isInteger && unit === 1 });
      this.values[key] = (isTuned ? RECOMMENDED[autopilot][key] : undefined) ?? entry.initial;
    }
    for (const assignment of assignments) this.assign(assignment);
  }

  /** By the names and in the units that the firmware shows. */
  get all(): Record<string, number> {
    return Object.fromEntries(
      [...this.shown].map(([name, { key, unit }]) => [name, this.values[key] / unit]),
    );
  }

  /** By the name and in the unit from before any renaming. */
  get(key: string): number {
    return this.values[key];
  }

  isInteger(name: string): boolean {
    return this.shown.get(name)?.isInteger ?? false;
  }

  private assign(assignment: string): void {
    const [, name = assignment, text] = /^\s*(\w+)\s*=\s*(\S+)\s*$/.exec(assignment) ?? [];
    const entry = this.shown.get(name);
    if (entry === undefined) {
      const names = [...this.shown.keys()].join(", ");
      throw new InputError(`--param ${assignment}: expected NAME=VALUE; ${this.autopilot} has ${names}`);
    }
    const { key, unit, min, max, isInteger } = entry;
    const value = Number(text);
    if (!(value >= min && value <= max) || (isInteger && !Number.isInteger(value))) {
      throw new InputError(
        `--param ${assignment}: expected a ${isInteger ? "whole " : ""}number from ${min} to ${max}`,
      );
    }
    this.values[key] = value * unit;
  }
}
