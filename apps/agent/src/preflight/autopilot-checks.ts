import type { Config } from "@goshawk/config";
import { AutopilotError, type ArmingReport, type Autopilot, type Firmware } from "@goshawk/mavlink";
import { now, pause, until } from "../clock/clock.ts";
import { describePoint } from "../command-line/figures.ts";
import { about, type Finding } from "./finding.ts";

const NAMES: Readonly<Record<Firmware, string>> = { px4: "PX4", ardupilot: "ArduCopter" };
const MIN_STATE_RATE = 15;
const MAX_ROUND_TRIP = 0.1;
const CLOCK_WAIT = 3;
const REPORT = { attempts: 3, wait: 0.5 };
const FASTER_LINK = "Use a wired link of 460800 baud or more, and no ground station on the same port.";

export async function checkHeartbeat(
  autopilot: Autopilot,
  { agent }: Config,
  signal?: AbortSignal,
): Promise<{ firmware?: Firmware; finding: Finding }> {
  const finding = about("autopilot");
  const { url, systemId, componentId } = agent.mavlink;
  await until(() => autopilot.telemetry.heartbeat !== undefined, agent.preflight.wait, signal);
  const { heartbeat } = autopilot.telemetry;
  if (heartbeat === undefined) {
    const { trouble, strangers } = autopilot;
    const message = `no heartbeat from ${systemId}/${componentId} on ${url} in ${agent.preflight.wait} s`;
    const remedy =
      strangers.size > 0
        ? `Heard instead: ${[...strangers].join(", ")}. Set agent.mavlink.systemId and componentId to your vehicle's.`
        : "Check the address, the wiring and baud rate, and that the autopilot's port is set to MAVLink 2.";
    return { finding: finding.error(trouble ? `${message} (${trouble})` : message, remedy) };
  }
  const { firmware, isMultirotor, modeName, isArmed } = heartbeat;
  if (firmware === "unknown" || !isMultirotor) {
    const what = firmware === "unknown" ? "runs neither PX4 nor ArduPilot" : "is not a multirotor";
    return {
      finding: finding.error(`vehicle ${systemId} ${what}`, "Only PX4 and ArduCopter multirotors are flown."),
    };
  }
  const message = `${NAMES[firmware]} ${systemId}/${componentId}, ${isArmed ? "armed" : "disarmed"} in ${modeName}`;
  return { firmware, finding: finding.ok(message) };
}

/** Waits up to `wait` seconds for a position, then counts them for a second. */
export async function checkEstimate(
  autopilot: Autopilot,
  wait: number,
  signal?: AbortSignal,
): Promise<Finding[]> {
  const finding = about("estimate");
  const { telemetry } = autopilot;
  await until(() => telemetry.state !== undefined && telemetry.footing !== undefined, wait, signal);
  if (telemetry.clock === undefined) {
    const remedy = "The autopilot is heard but may not hear the agent: check the wire or route towards it.";
    return [finding.error("no answer to TIMESYNC", remedy)];
  }
  if (telemetry.state === undefined) {
    const remedy = "Give the estimator GPS, optical flow or vision; after boot it may need a minute.";
    return [finding.error(`no position and attitude in the local NED frame in ${wait} s`, remedy)];
  }
  if (telemetry.footing === undefined) {
    return [
      finding.error("no EXTENDED_SYS_STATE, so ground cannot be told from air", "Update the firmware."),
    ];
  }
  const [countBefore, startedAt] = [telemetry.stateCount, now()];
  await pause(1, signal);
  const rate = Math.round((telemetry.stateCount - countBefore) / (now() - startedAt) / telemetry.clockRate);
  // A slow link stays slow, while a computer that is still starting up gets over it.
  await until(() => (telemetry.clock?.roundTrip ?? Infinity) <= MAX_ROUND_TRIP, CLOCK_WAIT, signal);
  const { offset, roundTrip } = telemetry.clock;
  const { clockRate } = telemetry;
  const pace = Math.abs(clockRate - 1) > 0.05 ? `, at ${clockRate.toFixed(2)} times real time` : "";
  const timing = `offset ${offset.toFixed(3)} s, round trip ${(roundTrip * 1e3).toFixed(1)} ms${pace}`;
  return [
    rate >= MIN_STATE_RATE
      ? finding.ok(`${rate} Hz, at ${describePoint(telemetry.state.position)}`)
      : finding.error(`${rate} Hz; at least ${MIN_STATE_RATE} are needed`, FASTER_LINK),
    roundTrip <= MAX_ROUND_TRIP
      ? about("autopilot clock").ok(timing)
      : about("autopilot clock").error(`${timing}; at most ${MAX_ROUND_TRIP * 1e3} ms will do`, FASTER_LINK),
  ];
}

/** PX4's findings as of now. Undefined if it has no such reports. */
export async function askForReport(
  autopilot: Autopilot,
  signal?: AbortSignal,
): Promise<ArmingReport | undefined> {
  const { telemetry } = autopilot;
  const before = telemetry.armingReport;
  try {
    for (let attempt = 0; attempt < REPORT.attempts && telemetry.armingReport === before; attempt++) {
      await autopilot.runChecks(signal);
      await until(() => telemetry.armingReport !== before, REPORT.wait, signal);
    }
  } catch (error) {
    if (!(error instanceof AutopilotError)) throw error;
  }
  return telemetry.armingReport;
}
