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
    MAV_FWDEXTSP: integer(1, 1),
    MIS_TAKEOFF_ALT: real(2.5, 0, 80),
    MPC_XY_VEL_MAX: real(12, 0, 20),
    MPC_Z_VEL_MAX_UP: real(3, 0.5, 8),
    MPC_Z_VEL_MAX_DN: real(1.5, 0.5, 4),
    MPC_TILTMAX_AIR: real(45, 5, 89),
    MPC_ACC_HOR_MAX: real(5, 2, 15),
    MPC_JERK_MAX: real(8, 0.5, 500),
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
    ATC_SLEW_YAW: real(6000, 500, 36_000),
  },
};

export class Parameters {
  readonly names: readonly string[];
  private readonly table: Readonly<Record<string, Entry>>;
  private readonly values = new Map<string, number>();

  /** Each assignment is `NAME=VALUE`. */
  constructor(autopilot: AutopilotName, assignments: readonly string[] = []) {
    this.table = TABLES[autopilot];
    this.names = Object.keys(this.table);
    for (const assignment of assignments) {
      const [, name = assignment, text] = /^\s*(\w+)\s*=\s*(\S+)\s*$/.exec(assignment) ?? [];
      if (!this.names.includes(name)) {
        throw new InputError(
          `--param ${assignment}: expected NAME=VALUE; ${autopilot} has ${this.names.join(", ")}`,
        );
      }
      if (this.set(name, Number(text))) continue;
      const { min, max, isInteger } = this.table[name];
      throw new InputError(
        `--param ${assignment}: expected a ${isInteger ? "whole " : ""}number from ${min} to ${max}`,
      );
    }
  }

  get(name: string): number {
    return this.values.get(name) ?? this.table[name].initial;
  }

  isInteger(name: string): boolean {
    return this.table[name].isInteger;
  }

  /** Returns whether the value is allowed. */
  private set(name: string, value: number): boolean {
    const { min, max, isInteger } = this.table[name];
    const isAllowed = value >= min && value <= max && (!isInteger || Number.isInteger(value));
    if (isAllowed) this.values.set(name, value);
    return isAllowed;
  }
}
