import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import type { Firmware } from "@goshawk/mavlink";
import { round } from "../figures.ts";
import { about, type Finding } from "./finding.ts";
import { capsOf, TIMEOUTS, type Cap, type Parameters, type Quantity } from "./parameters.ts";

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
const HOVER_MARGIN = 0.1;
/** Time for a replan, on top of the setpoint periods in which it is sent out and taken up. */
const REPLAN_ALLOWANCE = 0.06;

const finding = about("limits");

/** Lowers the limits to what the autopilot's parameters can follow. It never raises one. */
export function fitLimits(config: Config, firmware: Firmware, parameters: Parameters): Adapted {
  const { velocity, acceleration, jerk } = config.vehicle.limits;
  const asked: Record<Quantity, number> = {
    speed: Math.max(velocity[0], velocity[1]),
    acceleration: Math.max(acceleration[0], acceleration[1]),
    jerk: Math.max(jerk[0], jerk[1]),
    verticalSpeed: velocity[2],
    verticalAcceleration: acceleration[2],
    verticalJerk: jerk[2],
    yawRate: config.vehicle.yawRate,
  };
  const fitted = { ...asked };
  const findings: Finding[] = [];
  for (const cap of capsOf(firmware, config.agent.preflight.maxCoast)) {
    // ArduCopter reads a negative descent speed as its size.
    const value = Math.abs(parameters[cap.parameter]);
    if (cap.allows(value) >= asked[cap.quantity] - 1e-9) continue;
    const allowed = Math.floor(cap.allows(value) * 100 + 1e-9) / 100;
    fitted[cap.quantity] = Math.min(fitted[cap.quantity], allowed);
    findings.push(describeCap(config, cap, value, asked[cap.quantity], allowed));
  }
  const limits = {
    velocity: capped(velocity, fitted.speed, fitted.verticalSpeed),
    acceleration: capped(acceleration, fitted.acceleration, fitted.verticalAcceleration),
    jerk: capped(jerk, fitted.jerk, fitted.verticalJerk),
  };
  return { config: { ...config, vehicle: { ...config.vehicle, limits, yawRate: fitted.yawRate } }, findings };
}

function capped([x, y]: Vec3, horizontal: number, vertical: number): Vec3 {
  return [Math.min(x, horizontal), Math.min(y, horizontal), vertical];
}

function describeCap({ agent }: Config, cap: Cap, value: number, asked: number, allowed: number): Finding {
  const { name, unit, least } = QUANTITIES[cap.quantity];
  const isTimeout = Object.values(TIMEOUTS).includes(cap.parameter);
  const harm = isTimeout
    ? `if the agent dies at ${asked} ${unit}, the vehicle flies on for ${round(asked * value)} m before it brakes`
    : `too low to follow a ${name} of ${asked} ${unit}`;
  const needed = isTimeout ? Math.floor(cap.needs(asked) * 100) / 100 : Math.ceil(cap.needs(asked));
  const remedy =
    cap.allows(cap.best) >= asked
      ? `Set ${cap.parameter} to ${needed} or ${isTimeout ? "less" : "more, if the airframe can take it"}.`
      : `No value allows that; ${cap.parameter} ${cap.best} allows ${round(cap.allows(cap.best))} ${unit}.`;
  const isHorizontal = HORIZONTAL.includes(cap.quantity);
  const fact = `${cap.parameter} is ${value}: ${harm}`;
  if (allowed < least || (isHorizontal && agent.preflight.weakAutopilot === "refuse")) {
    return finding.error(`${fact}; it allows ${allowed} ${unit}`, remedy);
  }
  const report = isHorizontal ? finding.warning : finding.note;
  return report(`${fact}; the ${name} limit is lowered to ${allowed} ${unit}`, remedy);
}

/** A real autopilot strays further, and real threads answer later, than the simulator's. */
export function fitAllowances(config: Config): Adapted {
  const { vehicle, planner, agent } = config;
  const speed = Math.max(...vehicle.limits.velocity);
  const margin = Math.max(vehicle.margin, round(HOVER_MARGIN + agent.preflight.trackingLag * speed));
  const lookahead = Math.max(planner.lookahead, round(REPLAN_ALLOWANCE + 3 / agent.setpointRate));
  const findings: Finding[] = [];
  if (margin > vehicle.margin) {
    findings.push(
      finding.note(
        `vehicle.margin is raised from ${vehicle.margin} to ${margin} m, the tracking error to expect at ${speed} m/s`,
        "For narrower gaps, lower the speed limit, or agent.preflight.trackingLag if your flights track better.",
      ),
    );
  }
  if (lookahead > planner.lookahead) {
    findings.push(finding.note(`planner.lookahead is raised from ${planner.lookahead} to ${lookahead} s`));
  }
  return {
    config: { ...config, vehicle: { ...vehicle, margin }, planner: { ...planner, lookahead } },
    findings,
  };
}
