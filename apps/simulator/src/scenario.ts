import {
  addConfigFlags,
  collect,
  layersFromFlags,
  parseNumbers,
  parsePoint,
  resolveConfig,
  setting,
  type Config,
  type ConfigFlags,
  type Layer,
} from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { generateWorld, loadWorld, worldKinds, type World, type WorldKind } from "@goshawk/world";
import type { Command } from "commander";
import { existsSync } from "node:fs";
import { MAX_SEED, type Mission } from "./flight/mission.ts";
import { findUnflyable } from "./vehicle/airframe.ts";

/** The flags that say how to fly, whatever the world and the seed. */
export interface FlightFlags extends ConfigFlags {
  readonly start?: string;
  readonly goal?: string;
  readonly modelPath?: readonly string[];
  readonly ignoreModel?: readonly string[];
  readonly pointSize?: string;
  readonly timeout?: string;
  readonly wind?: string;
}

export interface ScenarioFlags extends FlightFlags {
  readonly world: string;
  readonly seed: string;
}

export interface WorldSource {
  /** A file, or the name of a generated world. */
  readonly world: string;
  readonly modelPaths: readonly string[];
  readonly ignoreModels: readonly string[];
  readonly pointSize?: number;
}

/** A world with what it brings: a generated one has a start, a goal, a radius and limits. */
export interface OpenedWorld {
  readonly world: World;
  readonly start?: Vec3;
  readonly goal?: Vec3;
  readonly defaults: readonly Layer[];
}

export interface Scenario {
  readonly source: WorldSource;
  readonly world: World;
  readonly mission: Mission;
  readonly config: Config;
}

export function addFlightFlags(command: Command): Command {
  command
    .option("--start <X,Y,Z>", "where the vehicle hovers at first, facing +x")
    .option("--goal <X,Y,Z>", "where it is to go");
  return addConfigFlags(command)
    .option(
      "--wind <SPEED[,GUST]>",
      "mean wind and the gusts' standard deviation, m/s (default gust: a third)",
    )
    .option("--model-path <DIR>", "where to look for model:// folders; may be repeated", collect)
    .option("--ignore-model <NAME>", "leave a model out of the world; may be repeated", collect)
    .option("--point-size <M>", "side of the cubes that a point-cloud world is made of (default: 0.1)")
    .option("--timeout <SECONDS>", "of flight (default: scales with distance and limits)");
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
  const source = worldSource(flags);
  const opened = openWorld(source, seed, printWarning);
  const mission = missionIn(opened, source, { ...given, seed });
  return { source, world: opened.world, mission, config: configIn(opened, layers) };
}

export function worldSource(flags: ScenarioFlags): WorldSource {
  return {
    world: flags.world,
    modelPaths: flags.modelPath ?? [],
    ignoreModels: flags.ignoreModel ?? [],
    pointSize: parsePositive("--point-size", flags.pointSize),
  };
}

export function isGenerated(world: string): world is WorldKind {
  return worldKinds.some((kind) => kind === world);
}

export function openWorld(source: WorldSource, seed: number, warn?: (message: string) => void): OpenedWorld {
  const name = source.world;
  if (isGenerated(name)) {
    if (source.ignoreModels.length > 0)
      throw new InputError(`--ignore-model is for world files, and ${name} is generated`);
    const { world, start, goal, radius, limits } = generateWorld(name, seed);
    const values = { vehicle: { radius, limits } };
    return { world, start, goal, defaults: [{ values, locate: () => `--world ${name}` }] };
  }
  if (/^\w*$/.test(name) && !existsSync(name)) {
    throw new InputError(
      `--world: "${name}" is neither a file nor a generated world (${worldKinds.join(", ")})`,
    );
  }
  const { modelPaths, ignoreModels, pointSize } = source;
  return { world: loadWorld(name, { modelPaths, ignoreModels, pointSize, warn }), defaults: [] };
}

export function configIn({ defaults }: OpenedWorld, layers: readonly Layer[]): Config {
  return resolveConfig([...defaults, ...layers], findUnflyable);
}

export function missionIn(
  opened: OpenedWorld,
  source: WorldSource,
  given: Partial<Mission> & { seed: number },
): Mission {
  const { start = opened.start, goal = opened.goal, seed, timeout } = given;
  if (start !== undefined && goal !== undefined) return { start, goal, seed, timeout };
  throw new InputError(
    `${source.world}: a world file needs --start and --goal; "goshawk-sim inspect" draws a plan view to choose them from`,
  );
}

export function flightLayers(flags: FlightFlags): Layer[] {
  const layers = layersFromFlags({ ...flags, set: [] });
  if (flags.wind !== undefined) {
    const form = flags.wind.includes(",") ? "SPEED,GUST" : "SPEED";
    const [speed, gust = speed / 3] = parseNumbers("--wind", form, flags.wind);
    layers.push(setting("simulator.wind", { speed, gust }, "--wind"));
  }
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

export function printWarning(message: string): void {
  console.error(`warning: ${message}`);
}
