import { eventId, type EventMessage } from "./event.ts";
import type { Mode } from "./firmware.ts";

/** What PX4's health and arming checks last found. */
export interface ArmingReport {
  /** The modes that it would accept in flight. */
  readonly modes: readonly Mode[];
  readonly hasTransmitter: boolean;
  /** The errors that bear on arming in OFFBOARD, other than that no setpoints arrive. */
  readonly objections: readonly string[];
}

/** A report is these two events, with one for each failed check between them. */
const OPENING = eventId("commander_arming_check_summary");
const CLOSING = eventId("commander_health_summary");
const NO_SETPOINTS = eventId("check_modes_offboard_signal");
/** Where the opening has the modes that can run, and the closing the parts that are present. */
const CAN_RUN_AT = 13;
const PRESENT_AT = 1;
/** A failed check has the modes that it bars, and then its part. */
const PART_AT = 4;
const MODE_BITS: Readonly<Record<Mode, number>> = { position: 2, hold: 4, external: 14, land: 18 };
const TRANSMITTER = 7;
const ERROR = 3;
const MOST_OBJECTIONS = 32;

const PARTS: Readonly<Record<number, string>> = {
  1: "the barometer",
  3: "the GPS",
  4: "optical flow",
  5: "vision",
  6: "the range finder",
  [TRANSMITTER]: "the transmitter",
  8: "the motors",
  11: "the battery",
  12: "the data link",
  16: "the attitude estimate",
  17: "the position estimate",
  20: "the system",
  24: "the global position",
  27: "the compass",
  28: "the accelerometer",
  29: "the gyro",
};

/** An event carries no text, so the usual ones are put into words. These bar arming, yet are not sent as errors. */
const UNDERSTATED = byId({
  check_system_safety_button: "the safety button has not been pressed",
  check_estimator_missing_data: "the estimator has no data yet",
  check_estimator_mag_interference: "the magnetic field is disturbed",
  check_imu_accel_inconsistent: "the accelerometers disagree",
  check_imu_gyro_inconsistent: "the gyros disagree",
});
const ERRORS = byId({
  check_accel_not_calibrated: "the accelerometer is not calibrated",
  check_gyro_not_calibrated: "the gyro is not calibrated",
  check_mag_not_calibrated: "the compass is not calibrated",
  check_mag_consistency: "the compasses disagree",
  check_mag_sys_has_mag_missing: "a compass is missing (SYS_HAS_MAG)",
  check_estimator_heading_not_stable: "the heading has not settled",
  check_estimator_hgt_not_stable: "the height has not settled",
  check_estimator_hor_pos_not_stable: "the position has not settled",
  check_estimator_hor_vel_not_stable: "the horizontal velocity has not settled",
  check_estimator_vert_vel_not_stable: "the vertical velocity has not settled",
  check_estimator_high_accel_bias: "the accelerometer's bias is too large",
  check_estimator_high_gyro_bias: "the gyro's bias is too large",
  check_modes_attitude: "there is no attitude estimate",
  check_modes_local_pos: "there is no position estimate",
  check_system_no_global_pos: "it wants a global position (COM_ARM_WO_GPS)",
  check_system_no_home_pos: "it wants a home position (COM_ARM_WO_GPS)",
  check_system_usb_connected: "USB is plugged in",
  check_man_control_kill_engaged: "the kill switch is on",
  check_rc_dl_no_dllink: "it wants a ground station (NAV_DLL_ACT)",
  check_armable_configuration: "arming is switched off (COM_ARMABLE)",
  check_missing_fmu_sdcard: "the SD card is missing",
  check_battery_missing: "no battery is seen",
  check_battery_low: "the battery is low",
  check_battery_critical: "the battery is nearly empty",
  check_battery_emergency: "the battery is empty",
  check_cpuload_too_high: "its processor is overloaded",
  check_gf_no_home: "its geofence needs a home position",
  check_failure_detector_roll: "the vehicle is not level",
  check_failure_detector_pitch: "the vehicle is not level",
});

function byId(checks: Readonly<Record<string, string>>): ReadonlyMap<number, string> {
  return new Map(Object.entries(checks).map(([name, words]) => [eventId(name), words]));
}

/** Puts PX4's events together into reports. */
export class ArmingReports {
  latest: ArmingReport | undefined;
  private draft: { readonly modes: Mode[]; readonly objections: Set<string> } | undefined;

  add(event: EventMessage): void {
    const bytes = Buffer.alloc(CAN_RUN_AT + 4);
    bytes.set(event.arguments.slice(0, bytes.length));
    const has = (at: number, bit: number): boolean => ((bytes.readUInt32LE(at) >>> bit) & 1) === 1;
    const { draft } = this;
    if (event.id === OPENING) {
      const modes = (Object.keys(MODE_BITS) as Mode[]).filter((mode) => has(CAN_RUN_AT, MODE_BITS[mode]));
      this.draft = { modes, objections: new Set() };
    } else if (draft && event.id === CLOSING) {
      const hasTransmitter = has(PRESENT_AT, TRANSMITTER);
      this.latest = { modes: draft.modes, hasTransmitter, objections: [...draft.objections] };
      this.draft = undefined;
    } else if (draft && event.id !== NO_SETPOINTS && has(0, MODE_BITS.external)) {
      // A check that bars nothing names every mode too, so only its level tells it apart.
      const isError = (event.logLevels & 0xf) <= ERROR || UNDERSTATED.has(event.id);
      if (!isError || draft.objections.size === MOST_OBJECTIONS) return;
      const part = PARTS[bytes[PART_AT]] ?? `part ${bytes[PART_AT]}`;
      draft.objections.add(
        ERRORS.get(event.id) ?? UNDERSTATED.get(event.id) ?? `a check of ${part} fails (event ${event.id})`,
      );
    }
  }
}
