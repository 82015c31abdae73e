import { delimiter, dirname } from "node:path";
import { readSdf } from "./sdf/read-sdf.ts";
import { World } from "./world.ts";

export interface LoadOptions {
  modelPaths?: readonly string[];
  ignoreModels?: readonly string[];
  warn?: (message: string) => void;
}

export function loadWorld(path: string, { modelPaths = [], ignoreModels = [] }: LoadOptions = {}): World {
  const { GAZEBO_MODEL_PATH = "", GZ_SIM_RESOURCE_PATH = "" } = process.env;
  const inherited = [GAZEBO_MODEL_PATH, GZ_SIM_RESOURCE_PATH].flatMap((list) => list.split(delimiter));
  const folders = [...modelPaths, ...inherited.filter(Boolean), dirname(path)];
  return new World(readSdf(path, folders, (...names) => names.some((name) => ignoreModels.includes(name))));
}
