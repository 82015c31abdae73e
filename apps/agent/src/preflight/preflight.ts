import type { Autopilot, Firmware } from "@goshawk/mavlink";
import type { Mission, Site } from "@goshawk/mission";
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
import { checkLimits, checkMargins } from "./limits.ts";
import { fetchMission } from "./mission-source.ts";
import { checkSwitches, readParameters } from "./parameters.ts";
import { checkRoute, type Preview } from "./route-checks.ts";
import { examineSensor } from "./sensor-checks.ts";

export interface Preflight {
  readonly findings: readonly Finding[];
  /** With the limits, margin and camera that will really be flown, and the autopilot's fence. */
  readonly config: Airspace;
  readonly firmware?: Firmware;
  readonly parameters?: Parameters;
  /** With the fence that was drawn for the autopilot. */
  readonly mission?: Mission;
  readonly site?: Site;
  readonly route?: Preview;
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
    examineVehicle(options, devices.autopilot, positionWait, signal),
    film(devices.camera, wait, signal),
  ]);
  // A camera may start as slowly as an estimator, and a simulated one needs the estimate.
  const hasWaitedLong = early === undefined && !hasError(vehicle.findings) && vehicle.seconds > wait / 2;
  const footage = hasWaitedLong ? await film(devices.camera, wait, signal) : early;
  const fitted: Airspace = { ...vehicle.config, ...(footage && withRealCamera(vehicle.config, footage)) };
  const { firmware, parameters, mission, site } = vehicle;
  const {
    config,
    route,
    findings: routed,
  } = mission && site
    ? checkRoute(fitted, mission, site, options, devices.autopilot.telemetry)
    : { config: fitted, route: undefined, findings: [] };
  const findings = [
    ...vehicle.findings,
    ...(footage
      ? await examineSensor(config, devices, footage, signal)
      : [explainSilence(config, await devices.camera.topics(signal), devices.camera.problem)]),
    ...routed,
    ...findContradictions(config).map((sentence) => about("settings").error(sentence)),
  ];
  return { findings, config, firmware, parameters, mission, site, route };
}

async function examineVehicle(
  { config: asked, mission: askedMission }: FlightOptions,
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
  const wait = hasError(estimate) ? 0 : positionWait - (now() - startedAt);
  const {
    mission,
    site,
    findings: fetched,
  } = await fetchMission(askedMission, autopilot, { firmware, parameters, wait, signal });
  const endings = firmware === "px4" ? checkEndings(parameters, await askForReport(autopilot, signal)) : [];
  const lowered = checkLimits(asked, firmware, parameters);
  const raised = checkMargins(lowered.config);
  const { fence, findings: fenced } = readFence(parameters, site.home);
  const config = { ...asked, ...raised.config, autopilotFence: fence };
  const findings = [
    finding,
    ...estimate,
    ...unread,
    ...checkSwitches(firmware, parameters),
    ...endings,
    ...fetched,
    ...fenced,
    ...lowered.findings,
    ...raised.findings,
  ];
  return { findings, config, firmware, parameters, mission, site, seconds: now() - startedAt };
}
