import type { Config } from "@goshawk/config";
import type { Autopilot, Firmware } from "@goshawk/mavlink";
import { findContradictions } from "@goshawk/navigator";
import type { Parameters } from "@goshawk/tracking";
import type { Airspace } from "../mission/airspace.ts";
import { now } from "../clock/clock.ts";
import type { Devices } from "../run/devices.ts";
import type { FlightOptions } from "../command-line/flight-options.ts";
import { askForReport, checkEstimate, checkHeartbeat } from "./autopilot-checks.ts";
import { explainSilence, film, withRealCamera } from "./camera-checks.ts";
import { checkEndings } from "./endings.ts";
import { readFence } from "./fence.ts";
import { about, hasError, type Finding } from "./finding.ts";
import { planHeadingReset } from "./heading-reset.ts";
import { checkLimits, checkMargins } from "./limits.ts";
import { checkGoals, checkTakeOff } from "./mission-checks.ts";
import { checkSwitches, readParameters } from "./parameters.ts";
import { examineSensor } from "./sensor-checks.ts";

export interface Preflight {
  readonly findings: readonly Finding[];
  /** With the limits, margin and camera that will really be flown, and the autopilot's fence. */
  readonly config: Airspace;
  readonly firmware?: Firmware;
  readonly parameters?: Parameters;
}

/** Listens and asks; it changes nothing on the vehicle but the rates of a few messages. */
export async function preflight(
  options: FlightOptions,
  devices: Devices,
  positionWait: number,
  signal?: AbortSignal,
): Promise<Preflight> {
  const { wait } = options.config.agent.preflight;
  const [vehicle, early] = await Promise.all([
    examineVehicle(options.config, devices.autopilot, positionWait, signal),
    film(devices.camera, wait, signal),
  ]);
  // A camera may start as slowly as an estimator, and a simulated one needs the estimate.
  const hasWaitedLong = early === undefined && !hasError(vehicle.findings) && vehicle.seconds > wait / 2;
  const footage = hasWaitedLong ? await film(devices.camera, wait, signal) : early;
  const fitted: Airspace = { ...vehicle.config, ...(footage && withRealCamera(vehicle.config, footage)) };
  const { config, findings: reset } =
    vehicle.firmware === "px4"
      ? planHeadingReset(fitted, options, devices.autopilot.telemetry)
      : { config: fitted, findings: [] };
  const findings = [
    ...vehicle.findings,
    ...(footage
      ? await examineSensor(config, devices, footage, signal)
      : [explainSilence(config, await devices.camera.topics(signal), devices.camera.problem)]),
    ...reset,
    ...checkGoals(config, options.mission),
    ...(options.arm ? checkTakeOff(config, devices.autopilot.telemetry) : []),
    ...findContradictions(config).map((sentence) => about("settings").error(sentence)),
  ];
  return { findings, config, firmware: vehicle.firmware, parameters: vehicle.parameters };
}

async function examineVehicle(
  asked: Config,
  autopilot: Autopilot,
  positionWait: number,
  signal?: AbortSignal,
): Promise<Preflight & { seconds: number }> {
  const startedAt = now();
  const { firmware, finding } = await checkHeartbeat(autopilot, asked, signal);
  if (firmware === undefined) return { findings: [finding], config: asked, seconds: now() - startedAt };
  const [{ parameters, findings: unread }, estimate] = await Promise.all([
    readParameters(autopilot, firmware),
    checkEstimate(autopilot, positionWait, signal),
  ]);
  const { telemetry } = autopilot;
  const endings = firmware === "px4" ? checkEndings(parameters, await askForReport(autopilot, signal)) : [];
  const lowered = checkLimits(asked, firmware, parameters);
  const raised = checkMargins(lowered.config);
  // Arming moves home to where the vehicle stands.
  const home = telemetry.heartbeat?.isArmed ? telemetry.home : telemetry.state?.position;
  const { fence, findings: fenced } = readFence(parameters, home);
  const config = { ...raised.config, autopilotFence: fence };
  const findings = [
    finding,
    ...estimate,
    ...unread,
    ...checkSwitches(firmware, parameters),
    ...endings,
    ...fenced,
    ...lowered.findings,
    ...raised.findings,
  ];
  return { findings, config, firmware, parameters, seconds: now() - startedAt };
}
