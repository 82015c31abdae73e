import { parseNumbers, setting } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { needsOrigin, placeMission, readMission, takeOffLevel, type Origin } from "@goshawk/mission";
import { Option, type Command } from "commander";
import { printWarning } from "../command-line/console.ts";
import { flightLayers, missionFlags, parseSeed, worldSource, type ScenarioFlags } from "../scenario/flags.ts";
import { configIn, openWorld, type Scenario } from "../scenario/scenario.ts";
import { goalWarnings } from "../scenario/warnings.ts";
import { findInColumn } from "./column.ts";

export interface MissionFileFlags {
  readonly mission?: string;
  readonly origin?: string;
  readonly passOver?: boolean;
}

export function addMissionFileFlags(command: Command): Command {
  return command
    .addOption(new Option("--mission <FILE>", "a .plan, .waypoints or YAML file").conflicts("goal"))
    .option(
      "--origin <LAT,LON,ALT>",
      "where on Earth the world's 0,0,0 is (default: the mission's planned home)",
    )
    .option("--pass-over", "go on to the next waypoint if one is inside an obstacle");
}

export function parseOrigin(text: string | undefined): Origin | undefined {
  if (text === undefined) return undefined;
  const [latitude, longitude, altitude] = parseNumbers("--origin", "LAT,LON,ALT", text);
  if (Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && Math.abs(altitude) <= 1e5)
    return { latitude, longitude, altitude };
  throw new InputError(
    `--origin: expected degrees within ±90 and ±180, and metres above sea level, got "${text}"`,
  );
}

/** Home is at height 0 under the start, and the flight begins where the take-off ends. */
export function openMissionScenario(path: string, flags: ScenarioFlags & MissionFileFlags): Scenario {
  if (path === "vehicle")
    throw new InputError("--mission vehicle is for goshawk-agent; here, give the file that was uploaded");
  const mission = readMission(path);
  const origin = parseOrigin(flags.origin) ?? mission.plannedHome;
  if (origin === undefined && needsOrigin(mission))
    throw new InputError(`${path} has no planned home; give --origin LAT,LON,ALT for the world's 0,0,0`);
  const seed = parseSeed("--seed", flags.seed);
  const layers = [...flightLayers(flags), setting("agent.passOver", flags.passOver, "--pass-over")];
  const given = missionFlags(flags);
  const source = worldSource(flags.world, flags);
  const opened = openWorld(source, seed, printWarning);
  const { world } = opened;
  const config = configIn(opened, layers);
  const { autopilot } = config.simulator;
  const [east, north, height] = given.start ?? opened.start ?? [0, 0, config.agent.takeOffHeight];
  const firmware = autopilot === "ideal" ? (mission.plannedFirmware ?? "px4") : autopilot;
  const site = { firmware, origin, home: [east, north, 0] as const };
  const climb = given.start ? undefined : takeOffLevel(mission, site);
  const start: Vec3 = [east, north, climb ?? height];
  const route = placeMission(mission, site, start);
  const { name, position: goal } = route.waypoints[route.waypoints.length - 1];
  // The last is the flight's goal, which gets its warnings anyway.
  for (const waypoint of route.waypoints.slice(0, -1)) {
    const leg = { start, goal: waypoint.position, seed };
    for (const warning of goalWarnings(world, leg, config.vehicle.radius))
      printWarning(`${path}: ${waypoint.name}: ${warning}`);
  }
  const overhead = climb === undefined ? undefined : findInColumn(world, start, config.vehicle.radius);
  if (overhead)
    throw new InputError(`${path}: ${mission.takeOff?.name}: the take-off would meet ${overhead}`);
  const below = route.ending === "land" ? findInColumn(world, goal, config.vehicle.radius) : undefined;
  if (below) printWarning(`${path}: ${name}: the landing, which is not flown here, would meet ${below}`);
  return { source, world, config, mission: { start, goal, seed, timeout: given.timeout, route } };
}
