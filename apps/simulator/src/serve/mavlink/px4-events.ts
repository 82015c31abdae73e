import { createMessage, eventId, EventMessage } from "@goshawk/mavlink";
import type { FailedCheck, Firmware, Mode } from "@goshawk/vehicle";
import type { MavLinkData } from "node-mavlink";

const ARGUMENT_BYTES = 40;

/** PX4's name for each check, and its number for the part that failed. */
const CHECKS: Readonly<Record<FailedCheck["name"], { readonly event: string; readonly part: number }>> = {
  compass: { event: "check_mag_consistency", part: 27 },
  position: { event: "check_modes_local_pos", part: 17 },
  "global-position": { event: "check_modes_global_pos", part: 24 },
  setpoints: { event: "check_modes_offboard_signal", part: 20 },
  "manual-control": { event: "check_modes_manual_control", part: 7 },
};
const NAVIGATION_STATES: Readonly<Record<string, number>> = {
  ALTCTL: 1,
  POSCTL: 2,
  "AUTO.LOITER": 4,
  "AUTO.RTL": 5,
  OFFBOARD: 14,
  STABILIZED: 15,
  "AUTO.TAKEOFF": 17,
  "AUTO.LAND": 18,
};
/** The same level for the user and for the log. */
const LEVELS = { critical: 0x22, error: 0x33, protocol: 0x88 };
/** Seconds between two reports that nobody asked for. */
const REPORT_INTERVAL = 2;

/** The events with which PX4 tells an onboard computer why it will not arm, or enter a mode. */
export class Px4Events {
  private sequence = 0;
  private reported = "";
  private dueAt = 0;

  constructor(
    private readonly firmware: Firmware,
    private readonly send: (message: MavLinkData) => void,
  ) {}

  reportChanges(): void {
    if (this.firmware.time < this.dueAt) return;
    if (this.findings !== this.reported) this.report();
  }

  /** A summary of the modes, an event for each failed check, and a summary of the parts. */
  report(): void {
    const { failedChecks, modes, time } = this.firmware;
    this.reported = this.findings;
    this.dueAt = time + REPORT_INTERVAL;
    const failedParts = bits(failedChecks.map(({ name }) => CHECKS[name].part));
    const barred = failedChecks.flatMap((check) => check.modes);
    const canArm = modeBits(modes.filter((mode) => !barred.includes(mode)));
    const canRun = modeBits(modes.filter((mode) => this.firmware.canRun(mode)));
    this.emit("commander_arming_check_summary", LEVELS.protocol, [
      0,
      ...words(failedParts, 0, canArm, canRun),
    ]);
    for (const { name, modes: affected } of failedChecks)
      this.emit(CHECKS[name].event, LEVELS.error, [...words(modeBits(affected)), CHECKS[name].part]);
    const present = bits(Object.values(CHECKS).map(({ part }) => part)) & ~failedParts;
    this.emit("commander_health_summary", LEVELS.protocol, [0, ...words(present, 0, 0)]);
  }

  refuseToArm(): void {
    this.report();
    this.emit("commander_arm_denied_resolve_failures", LEVELS.critical, []);
  }

  private get findings(): string {
    return `failed: ${this.firmware.failedChecks.map(({ name }) => name).join()}`;
  }

  private emit(name: string, logLevels: number, bytes: readonly number[]): void {
    this.send(
      createMessage(EventMessage, {
        id: eventId(name),
        eventTimeBootMs: Math.round(1e3 * this.firmware.time),
        sequence: this.sequence++ % 2 ** 16,
        logLevels,
        arguments: Array.from({ length: ARGUMENT_BYTES }, (_, at) => bytes[at] ?? 0),
      }),
    );
  }
}

function bits(places: readonly number[]): number {
  return places.reduce((mask, place) => mask | (1 << place), 0);
}

function modeBits(modes: readonly Mode[]): number {
  return bits(modes.map(({ name }) => NAVIGATION_STATES[name]));
}

/** Each as four bytes, the lowest first. */
function words(...values: number[]): number[] {
  return values.flatMap((value) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255));
}
