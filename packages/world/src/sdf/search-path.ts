import { expandHome, isFolder } from "@goshawk/input";
import { delimiter, dirname, join } from "node:path";

const MODEL_VARIABLES = [
  "GAZEBO_MODEL_PATH",
  "GZ_SIM_RESOURCE_PATH",
  "IGN_GAZEBO_RESOURCE_PATH",
  "GAZEBO_RESOURCE_PATH",
];
const FUEL_VARIABLES = ["GZ_FUEL_CACHE_PATH", "IGN_FUEL_CACHE_PATH"];

/** Where the files that a world refers to may be, the first place first. */
export interface SearchPath {
  readonly folders: readonly string[];
  readonly fuelCaches: readonly string[];
}

export function searchPathOf(
  world: string,
  modelPaths: readonly string[],
  warn: (message: string) => void,
): SearchPath {
  const given = modelPaths.flatMap((entry) => (isFolder(entry) ? entry : foldersOf(entry)));
  for (const folder of given) if (!isFolder(folder)) warn(`the model path ${folder} is no folder`);
  const here = dirname(world);
  // Repositories keep worlds/ and models/ side by side, and Gazebo Classic downloads into the home folder.
  const usual = [
    join(here, "models"),
    join(here, "../models"),
    join(here, ".."),
    expandHome("~/.gazebo/models"),
  ];
  const named = [...given, ...fromEnvironment(MODEL_VARIABLES), here];
  const caches = [...fromEnvironment(FUEL_VARIABLES), ...["~/.gz/fuel", "~/.ignition/fuel"].map(expandHome)];
  return {
    folders: [...new Set([...named, ...usual.filter(isFolder)])],
    fuelCaches: [...new Set([...given, ...caches])],
  };
}

function fromEnvironment(variables: readonly string[]): string[] {
  return variables.flatMap((name) => foldersOf(process.env[name] ?? ""));
}

function foldersOf(list: string): string[] {
  return list
    .split(delimiter)
    .filter((folder) => folder !== "")
    .map(expandHome);
}
