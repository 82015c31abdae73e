import type { Config } from "@goshawk/config";
import type { Firmware } from "@goshawk/mavlink";
import { fitLimits, fitMargins, type Parameters, type Quantity, type Shortfall } from "@goshawk/tracking";
import { isDeepStrictEqual } from "node:util";
import { round } from "../command-line/figures.ts";
import { about, type Finding } from "./finding.ts";
import { TIMEOUTS } from "./parameters.ts";

interface Adapted {
  readonly config: Config;
  readonly findings: readonly Finding[];
}

/** `least` is the lowest limit that is still worth flying with. */
const QUANTITIES: Readonly<Record<Quantity, { name: string; unit: string; least: number }>> = {
  speed: { name: "speed", unit: "m/s", least: 0.5 },
  acceleration: { name: "acceleration", unit: "m/s²", least: 0.5 },
  jerk: { name: "jerk", unit: "m/s³", least: 1 },
  verticalSpeed: { name: "vertical speed", unit: "m/s", least: 0.1 },
  verticalAcceleration: { name: "vertical acceleration", unit: "m/s²", least: 0.2 },
  verticalJerk: { name: "vertical jerk", unit: "m/s³", least: 0.5 },
  yawRate: { name: "yaw rate", unit: "rad/s", least: 0.2 },
};
const HORIZONTAL: readonly Quantity[] = ["speed", "acceleration", "jerk"];

const finding = about("limits");

/** The limits that the autopilot's parameters can follow, and why they are lower than asked. */
export function checkLimits(asked: Config, firmware: Firmware, parameters: Parameters): Adapted {
  const { settings, shortfalls } = fitLimits(asked, firmware, parameters);
  return { config: settings, findings: shortfalls.map((shortfall) => describeShortfall(asked, shortfall)) };
}

function describeShortfall({ agent }: Config, shortfall: Shortfall): Finding {
  const { quantity, asked, allowed, parameter, value, isAssumed, needed, best } = shortfall;
  const { name, unit, least } = QUANTITIES[quantity];
  const isTimeout = Object.values(TIMEOUTS).includes(parameter);
  const harm = isTimeout
    ? `if the agent dies at ${asked} ${unit}, the vehicle flies on for ${round(asked * value)} m before it brakes`
    : `too low to follow a ${name} of ${asked} ${unit}`;
  const step = needed < 20 ? 10 : 1;
  const advice = isTimeout
    ? `${Math.floor(needed * 100) / 100} or less`
    : `${Math.ceil(needed * step) / step} or more, if the airframe can take it`;
  const remedy =
    best.allowed >= asked
      ? `Set ${parameter} to ${advice}.`
      : `No value allows that; ${parameter} ${best.value} allows ${round(best.allowed)} ${unit}.`;
  const isHorizontal = HORIZONTAL.includes(quantity);
  const fact = `${parameter} ${isAssumed ? "was not reported, and is assumed to be" : "is"} ${value}: ${harm}`;
  if (allowed < least || (isHorizontal && agent.preflight.weakAutopilot === "refuse")) {
    return finding.error(`${fact}; it allows ${allowed} ${unit}`, remedy);
  }
  const report = isHorizontal ? finding.warning : finding.note;
  return report(`${fact}; the ${name} limit is lowered to ${allowed} ${unit}`, remedy);
}

/** A real autopilot strays further, and real threads answer later, than the simulator's. */
export function checkMargins(asked: Config): Adapted {
  const config = fitMargins(asked);
  const { vehicle, planner } = config;
  const findings: Finding[] = [];
  if (!isDeepStrictEqual(vehicle, asked.vehicle)) {
    const { speed, acceleration } = vehicle.marginGrowth;
    findings.push(
      finding.note(
        `the margin is raised to the tracking error to expect: ${vehicle.margin} m + ${speed} s × speed + ${acceleration} s² × acceleration`,
        "For narrower gaps, lower agent.tracking.hoverError as far as marginUsed.max in your flights' summaries stays below 1.",
      ),
    );
  }
  if (planner.lookahead > asked.planner.lookahead) {
    findings.push(
      finding.note(`planner.lookahead is raised from ${asked.planner.lookahead} to ${planner.lookahead} s`),
    );
  }
  return { config, findings };
}
