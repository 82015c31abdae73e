import {
  addConfigFlags,
  collect,
  layersFromFlags,
  parseNumbers,
  parsePoint,
  setting,
  type ConfigFlags,
  type Layer,
} from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { worldKinds } from "@goshawk/world";
import { Option, type Command } from "commander";
import { printWarning } from "../command-line/console.ts";
import { MAX_SEED, type Mission } from "../flight/mission.ts";
import { configIn, missionIn, openWorld, worldNamed, type Scenario, type WorldSource } from "./scenario.ts";

/** The flags that say how to read a world file. */
export interface WorldFlags {
  readonly modelPath?: readonly string[];
  readonly ignoreModel?: readonly string[];
  readonly pointSize?: string;
}

/** The flags that say how to fly, whatever the world and the seed. */
export interface FlightFlags extends ConfigFlags, WorldFlags {
  readonly start?: string;
  readonly goal?: string;
  readonly timeout?: string;
  readonly wind?: string;
  readonly autopilot?: string;
  readonly param?: readonly string[];
}

export interface ScenarioFlags extends FlightFlags {
  readonly world: string;
  readonly seed: string;
}

export function addWorldFlags(command: Command): Command {
  return command
    .option(
      "--model-path <DIR>",
      "where to look for model:// folders, or a Fuel cache; may be repeated",
      collect,
    )
    .option("--ignore-model <NAME>", "leave models out, such as 'drone,tree_*'; may be repeated", collect)
    .option("--point-size <M>", "side of the cubes that a point-cloud world is made of (default: 0.1)");
}

export function addFlightFlags(command: Command): Command {
  command
    .option("--start <X,Y,Z>", "where the vehicle hovers at first, facing +x")
    .option("--goal <X,Y,Z>", "where it is to go");
  return addWorldFlags(addConfigFlags(command))
    .option(
      "--wind <SPEED[,GUST]>",
      "mean wind and the gusts' standard deviation, m/s (default gust: a third)",
    )
    .option("--timeout <SECONDS>", "of flight (default: scales with distance and limits)");
}

/** For the commands that fly on the virtual clock. */
export function addAutopilotFlags(command: Command): Command {
  const meaning = "fly through this autopilot's loops, as the agent does (default: an ideal controller)";
  return command
    .addOption(new Option("--autopilot <NAME>", meaning).choices(["px4", "ardupilot"]))
    .option("--param <NAME=VALUE>", "an autopilot parameter; may be repeated", collect);
}

export function addScenarioFlags(command: Command): Command {
  command.requiredOption(
    "--world <FILE|NAME>",
    `a world file, or a generated world: ${worldKinds.join(", ")}`,
  );
  return addFlightFlags(command).option(
    "--seed <N>",
    "seeds the generated world, the noise and the wind",
    "0",
  );
}

export function openScenario(flags: ScenarioFlags): Scenario {
  const seed = parseSeed("--seed", flags.seed);
  const layers = flightLayers(flags);
  const given = missionFlags(flags);
  const source = worldSource(flags.world, flags);
  const opened = openWorld(source, seed, printWarning);
  const mission = missionIn(opened, source, { ...given, seed });
  return { source, world: opened.world, mission, config: configIn(opened, layers) };
}

export function worldSource(world: string, flags: WorldFlags): WorldSource {
  return {
    world: worldNamed(world),
    modelPaths: flags.modelPath ?? [],
    ignoreModels: flags.ignoreModel ?? [],
    pointSize: parsePositive("--point-size", flags.pointSize),
  };
}

export function flightLayers(flags: FlightFlags): Layer[] {
  const layers = layersFromFlags({ ...flags, set: [] });
  if (flags.wind !== undefined) {
    const form = /[\d.][,\s]+[\d.+−-]/.test(flags.wind) ? "SPEED,GUST" : "SPEED";
    const [speed, gust = speed / 3] = parseNumbers("--wind", form, flags.wind);
    layers.push(setting("simulator.wind", { speed, gust }, "--wind"));
  }
  if (flags.autopilot !== undefined)
    layers.push(setting("simulator.autopilot", flags.autopilot, "--autopilot"));
  if (flags.param !== undefined) layers.push(setting("simulator.parameters", flags.param, "--param"));
  return [...layers, ...layersFromFlags({ set: flags.set })];
}

export function missionFlags({ start, goal, timeout }: FlightFlags): Partial<Mission> {
  return {
    start: start === undefined ? undefined : parsePoint("--start", start),
    goal: goal === undefined ? undefined : parsePoint("--goal", goal),
    timeout: parsePositive("--timeout", timeout),
  };
}

export function parsePositive(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const [value] = parseNumbers(flag, "N", text);
  if (value > 0) return value;
  throw new InputError(`${flag}: expected more than 0, got "${text}"`);
}

export function parseSeed(place: string, text: string): number {
  if (/^\s*\d+\s*$/.test(text) && Number(text) <= MAX_SEED) return Number(text);
  throw new InputError(`${place}: expected a whole number from 0 to ${MAX_SEED}, got "${text}"`);
}
