import type { Vec3 } from "@goshawk/geometry";
import type { Settings } from "@goshawk/navigator";
import { capsOf, type Cap, type Quantity } from "./caps.ts";
import type { AgentSettings, AutopilotName } from "./settings.ts";

/** By the autopilot's own names, in its own units. */
export type Parameters = Readonly<Record<string, number>>;

/** A limit that a parameter cannot follow. Values of the parameter are in its own unit. */
export interface Shortfall {
  readonly quantity: Quantity;
  readonly asked: number;
  readonly allowed: number;
  readonly parameter: string;
  readonly value: number;
  /** The parameter was not given, so `value` is the firmware's default. */
  readonly isAssumed: boolean;
  /** The value that would allow what was asked. */
  readonly needed: number;
  /** The documented value that allows most, and what it allows. */
  readonly best: { readonly value: number; readonly allowed: number };
}

/** The parameters that `fitLimits` reads, each under every name that it has had. */
export function limitParameters(autopilot: AutopilotName): string[][] {
  return capsOf(autopilot, 1).flatMap(({ units, override }) =>
    (override ? [units, override] : [units]).map((names) => Object.keys(names)),
  );
}

/** Lowers the limits to what the autopilot's parameters can follow. It never raises one. */
export function fitLimits<S extends Settings & AgentSettings>(
  settings: S,
  autopilot: AutopilotName,
  parameters: Parameters,
): { settings: S; shortfalls: Shortfall[] } {
  const { vehicle, agent } = settings;
  const { velocity, acceleration, jerk } = vehicle.limits;
  const asked: Record<Quantity, number> = {
    speed: Math.max(velocity[0], velocity[1]),
    acceleration: Math.max(acceleration[0], acceleration[1]),
    jerk: Math.max(jerk[0], jerk[1]),
    verticalSpeed: velocity[2],
    verticalAcceleration: acceleration[2],
    verticalJerk: jerk[2],
    yawRate: vehicle.yawRate,
  };
  const shortfalls = capsOf(autopilot, agent.preflight.maxCoast).flatMap(
    (cap) => findShortfall(cap, asked[cap.quantity], parameters) ?? [],
  );
  const fitted = { ...asked };
  for (const { quantity, allowed } of shortfalls) fitted[quantity] = Math.min(fitted[quantity], allowed);
  const limits = {
    velocity: capped(velocity, fitted.speed, fitted.verticalSpeed),
    acceleration: capped(acceleration, fitted.acceleration, fitted.verticalAcceleration),
    jerk: capped(jerk, fitted.jerk, fitted.verticalJerk),
  };
  return { settings: { ...settings, vehicle: { ...vehicle, limits, yawRate: fitted.yawRate } }, shortfalls };
}

function findShortfall(cap: Cap, asked: number, parameters: Parameters): Shortfall | undefined {
  const given =
    Object.entries(cap.override ?? {}).find(([name]) => parameters[name] > 0) ??
    Object.entries(cap.units).find(([name]) => name in parameters);
  const [parameter, unit] = given ?? Object.entries(cap.units)[0];
  const inUnit = (value: number): number => Number((value / unit).toPrecision(9));
  // ArduCopter reads a negative descent speed as its size.
  const value = given ? Math.abs(parameters[parameter]) : inUnit(cap.initial);
  if (cap.allows(value * unit) >= asked - 1e-9) return undefined;
  return {
    quantity: cap.quantity,
    asked,
    allowed: Math.floor(cap.allows(value * unit) * 100 + 1e-9) / 100,
    parameter,
    value,
    isAssumed: given === undefined,
    needed: inUnit(cap.needs(asked)),
    best: { value: inUnit(cap.best), allowed: cap.allows(cap.best) },
  };
}

function capped([x, y]: Vec3, horizontal: number, vertical: number): Vec3 {
  return [Math.min(x, horizontal), Math.min(y, horizontal), vertical];
}
