import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { ArduCopter } from "./arducopter.ts";
import { Body } from "./body.ts";
import type { Firmware, FirmwareListener } from "./firmware.ts";
import type { Parameters } from "./parameters.ts";
import { Px4 } from "./px4.ts";

export interface FirmwareOptions {
  /** They also say which autopilot it is. */
  readonly parameters: Parameters;
  /** On the floor it starts disarmed, above it in a hover. */
  readonly start: Vec3;
  /** Height of what it can stand on; -Infinity if there is nothing. */
  readonly floor: number;
  /** Seconds on the ground until there is a position; none by default. */
  readonly bootTime?: number;
}

/** An autopilot in its quadrotor. Each call of `step` flies it for 1 ÷ `STEPS_PER_SECOND` seconds. */
export function createFirmware(
  config: Config,
  seed: number,
  { parameters, start, floor, bootTime = 0 }: FirmwareOptions,
  listener: FirmwareListener = {},
): Firmware {
  const Kind = parameters.autopilot === "px4" ? Px4 : ArduCopter;
  return new Kind(new Body(config, Kind.traits, start, seed, floor), parameters, listener, bootTime);
}
