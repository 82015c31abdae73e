import { resolveConfig, setting, type Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { generateWorld, loadWorld, type World } from "@goshawk/world";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export interface Forest {
  readonly name: string;
  readonly world: World;
}

/** The paper's forest mission. */
export const START: Vec3 = [0, 0, 1];
export const GOAL: Vec3 = [50, 50, 1];
export const RADIUS = 0.42;

/** Ten times the side of the paper's forests, m. */
export const LONG_FOREST_SIDE = 500;

const GENERATED_FORESTS = 10;

export function missionConfig(more: Readonly<Record<string, unknown>> = {}): Config {
  const values = {
    "vehicle.radius": RADIUS,
    "vehicle.limits": { velocity: 5, acceleration: 5, jerk: 8 },
    "planner.altitude": [0.5, 2],
    "planner.profile": "agile",
    ...more,
  };
  return resolveConfig(Object.entries(values).map(([key, value]) => setting(key, value, "the benchmark")));
}

/** The `.world` files in the folder's `worlds/forest`, its `forest` or itself; without a folder, generated ones. */
export function openForests(folder?: string): Forest[] {
  if (folder === undefined) {
    return Array.from({ length: GENERATED_FORESTS }, (_, seed) => ({
      name: `seed ${seed}`,
      world: generateWorld("forest", seed).world,
    }));
  }
  const found = [folder, join(folder, "forest"), join(folder, "worlds/forest")].findLast(isFolder);
  if (found === undefined) throw new InputError(`--worlds: ${folder} is no folder`);
  const names = readdirSync(found).filter((name) => name.endsWith(".world") && !name.startsWith("."));
  if (names.length === 0) throw new InputError(`--worlds: ${found} holds no .world file`);
  return names.sort().map((name) => ({ name, world: loadWorld(join(found, name)) }));
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
