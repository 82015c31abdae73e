import { resolveConfig, type Config, type Layer } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { findUnflyable } from "@goshawk/vehicle";
import { generateWorld, loadWorld, worldKinds, type World, type WorldKind } from "@goshawk/world";
import { existsSync } from "node:fs";
import type { Mission } from "../flight/mission.ts";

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

export function isGenerated(world: string): world is WorldKind {
  return worldKinds.some((kind) => kind === world);
}

/** A generated world's name in any letter case, unless a file is called just that. */
export function worldNamed(typed: string, path: string = typed): string {
  const name = typed.trim().toLowerCase();
  const isFile = existsSync(path) && !isGenerated(typed);
  return isGenerated(name) && !isFile ? name : path;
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
