import type { Config } from "@goshawk/config";
import { add } from "@goshawk/geometry";
import type { Autopilot, Firmware } from "@goshawk/mavlink";
import { findContradictions } from "@goshawk/navigator";
import { objectionTo } from "../airspace.ts";
import { now } from "../clock.ts";
import type { Devices } from "../devices.ts";
import { describePoint } from "../figures.ts";
import type { Orders } from "../orders.ts";
import { checkEstimate, checkHeartbeat } from "./autopilot-checks.ts";
import {
  checkRate,
  checkStamps,
  explainSilence,
  film,
  withRealCamera,
  type Footage,
} from "./camera-checks.ts";
import { about, hasError, type Finding } from "./finding.ts";
import { fitAllowances, fitLimits } from "./limits.ts";
import { checkSwitches, readParameters, type Parameters } from "./parameters.ts";
import { checkScene } from "./scene.ts";

export interface Preflight {
  readonly findings: readonly Finding[];
  /** With the limits, margin and camera that will really be flown. */
  readonly config: Config;
  readonly firmware?: Firmware;
  readonly parameters?: Parameters;
}

/** Listens and asks; it changes nothing on the vehicle but the rates of a few messages. */
export async function preflight(
  orders: Orders,
  devices: Devices,
  positionWait: number,
  signal?: AbortSignal,
): Promise<Preflight> {
  const { wait } = orders.config.agent.preflight;
  const [vehicle, early] = await Promise.all([
    examineVehicle(orders.config, devices.autopilot, positionWait, signal),
    film(devices.camera, wait, signal),
  ]);
  // A camera may start as slowly as an estimator, and a simulated one needs the estimate.
  const hasWaitedLong = early === undefined && !hasError(vehicle.findings) && vehicle.seconds > wait / 2;
  const footage = hasWaitedLong ? await film(devices.camera, wait, signal) : early;
  const config = footage ? withRealCamera(vehicle.config, footage) : vehicle.config;
  const findings = [
    ...vehicle.findings,
    ...(await examineCamera(config, devices, footage, signal)),
    ...checkTakeOff(orders, devices.autopilot),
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
  const lowered = fitLimits(asked, firmware, parameters);
  const { config, findings: raised } = fitAllowances(lowered.config);
  const switches = checkSwitches(firmware, parameters);
  const findings = [finding, ...estimate, ...unread, ...switches, ...lowered.findings, ...raised];
  return { findings, config, firmware, parameters, seconds: now() - startedAt };
}

async function examineCamera(
  config: Config,
  { camera, autopilot: { telemetry } }: Devices,
  footage: Footage | undefined,
  signal?: AbortSignal,
): Promise<Finding[]> {
  if (footage === undefined) return [explainSilence(config, await camera.topics(signal), camera.problem)];
  const orientation = (telemetry.poseAt(footage.last.time) ?? telemetry.state)?.orientation;
  const stance = orientation && { orientation, isOnGround: telemetry.footing === "ground" };
  return [
    checkRate(config, footage),
    checkStamps(config, footage),
    ...checkScene(config, footage.last, stance),
  ];
}

function checkTakeOff({ config, arm }: Orders, { telemetry }: Autopilot): Finding[] {
  if (!arm || telemetry.state === undefined || telemetry.footing !== "ground") return [];
  const top = add(telemetry.state.position, [0, 0, config.agent.takeOffHeight]);
  const objection = objectionTo(config, top);
  if (objection === undefined) return [];
  const remedy = "Change --takeoff-height or that setting; heights count from the autopilot's origin.";
  return [
    about("take-off").error(`the climb would end at ${describePoint(top)}, which ${objection}`, remedy),
  ];
}
