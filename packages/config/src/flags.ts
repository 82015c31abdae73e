import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Command } from "commander";
import { parse } from "yaml";
import { readLayer } from "./document.ts";
import { setting, type Layer } from "./layer.ts";
import { readNumbers } from "./numbers.ts";
import { PRESET_NAMES } from "./presets.ts";

/** The flags that both apps share, as typed. */
export interface ConfigFlags {
  readonly config?: string;
  readonly profile?: string;
  readonly radius?: string;
  readonly limits?: string;
  readonly altitude?: string;
  readonly geofence?: string;
  readonly voxel?: string;
  readonly camera?: string;
  readonly set?: readonly string[];
}

export function addConfigFlags(command: Command): Command {
  return command
    .option("--config <FILE>", "YAML or JSON settings; flags override them")
    .option("--profile <NAME>", "paper or agile (default: agile)")
    .option("--radius <R>", "radius of the vehicle, m")
    .option("--limits <V,A,J>", "velocity, acceleration and jerk limits on each axis")
    .option("--altitude <MIN,MAX>", "band of heights, m (default: 0.5 below to 1 above start and goal)")
    .option(
      "--geofence <XMIN,YMIN,XMAX,YMAX>",
      "the area to stay in: a box, or the X,Y of three or more corners",
    )
    .option("--voxel <M>", "edge of a map cell, m")
    .option("--camera <PRESET>", `a known camera: ${PRESET_NAMES.join(", ")}`)
    .option("--set <KEY=VALUE>", "any setting, such as camera.range=8; may be repeated", collect);
}

/** The commander parser of a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** The file, then the named flags, then each `--set`. */
export function layersFromFlags(flags: ConfigFlags): Layer[] {
  const layers = flags.config === undefined ? [] : [readLayer(flags.config)];
  const add = (
    name: Exclude<keyof ConfigFlags, "set">,
    key: string,
    read: (text: string) => unknown,
  ): void => {
    const text = flags[name];
    if (text !== undefined) layers.push(setting(key, read(text), `--${name}`));
  };
  add("camera", "camera.preset", String);
  add("profile", "planner.profile", String);
  add("radius", "vehicle.radius", (text) => parseNumbers("--radius", "R", text)[0]);
  add("voxel", "planner.voxel", (text) => parseNumbers("--voxel", "M", text)[0]);
  add("altitude", "planner.altitude", (text) => parseNumbers("--altitude", "MIN,MAX", text));
  add("geofence", "planner.geofence", parseGeofence);
  add("limits", "vehicle.limits", (text) => {
    const [velocity, acceleration, jerk] = parseNumbers("--limits", "V,A,J", text);
    return { velocity, acceleration, jerk };
  });
  return [...layers, ...(flags.set ?? []).map((text) => parseAssignment("--set", text))];
}

/** Reads as many finite numbers as `form`, such as `MIN,MAX`, has names. */
export function parseNumbers(flag: string, form: string, text: string): number[] {
  const count = form.split(",").length;
  const numbers = readNumbers(text);
  if (numbers?.length === count) return numbers;
  const wanted = count === 1 ? "a finite number" : `${count} finite numbers as ${form}`;
  throw new InputError(`${flag}: expected ${wanted}, got "${text}"`);
}

function parseGeofence(text: string): number[][] {
  const corners = Math.ceil((readNumbers(text)?.length ?? 0) / 2);
  if (corners > 2) {
    const numbers = parseNumbers("--geofence", Array(corners).fill("X,Y").join(), text);
    return Array.from({ length: corners }, (_, n) => numbers.slice(2 * n, 2 * n + 2));
  }
  const [west, south, east, north] = parseNumbers("--geofence", "XMIN,YMIN,XMAX,YMAX", text);
  if (!(west < east && south < north))
    throw new InputError(`--geofence: XMIN and YMIN must be below XMAX and YMAX, got "${text}"`);
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
}

export function parsePoint(flag: string, text: string): Vec3 {
  const [x, y, z] = parseNumbers(flag, "X,Y,Z", text);
  return [x, y, z];
}

/** Reads `KEY=VALUE`. The value is YAML, and a list of numbers needs no brackets. */
export function parseAssignment(flag: string, text: string): Layer {
  const [, key, value] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InputError(`${flag}: expected KEY=VALUE, got "${text}"`);
  const numbers = value.includes(",") ? readNumbers(value) : undefined;
  if (numbers !== undefined) return setting(key, numbers, `${flag} ${key}`);
  try {
    const parsed: unknown = parse(value.trim(), { logLevel: "error", maxAliasCount: 0 });
    return setting(key, parsed, `${flag} ${key}`);
  } catch {
    throw new InputError(`${flag} ${key}: "${value}" is not a YAML value`);
  }
}
