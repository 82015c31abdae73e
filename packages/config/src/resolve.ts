import { InputError } from "@goshawk/input";
import { findContradictions } from "@goshawk/navigator";
import { sourceOf, valueAt, type Layer } from "./layer.ts";
import { PRESET_NAMES, PRESETS } from "./presets.ts";
import { configSchema, type Config } from "./schema.ts";
import { nameAmong } from "./spelling.ts";
import { validate } from "./validate.ts";

/**
 * The configuration that the layers make, later over earlier.
 * `findMore` adds an app's own rules between settings; dotted keys in its sentences are traced to their source.
 */
export function resolveConfig(given: readonly Layer[], findMore?: (config: Config) => string[]): Config {
  const layers = given.flatMap(withPreset);
  const config = validate(configSchema, layers);
  const contradictions = [...findContradictions(config), ...(findMore?.(config) ?? [])];
  if (contradictions.length === 0) return config;
  throw new InputError(contradictions.map((sentence) => withSources(sentence, layers)).join("\n"));
}

/** A preset lies just under the layer that names it, so one chosen by a flag overrides the file. */
function withPreset(layer: Layer): Layer[] {
  const path = ["camera", "preset"];
  const name = nameAmong(PRESET_NAMES, valueAt(layer.values, path));
  return name === undefined ? [layer] : [{ values: PRESETS[name], locate: () => layer.locate(path) }, layer];
}

function withSources(sentence: string, layers: readonly Layer[]): string {
  const keys = sentence.match(/\b[a-z]+(\.[a-zA-Z]+)+/g) ?? [];
  const sources = new Set(keys.flatMap((key) => sourceOf(layers, key.split(".")) ?? []));
  return sources.size === 0 ? sentence : `${[...sources].join(" and ")}: ${sentence}`;
}
