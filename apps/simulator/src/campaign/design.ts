import { parseAssignment, readLayer, setting, validate, type Layer } from "@goshawk/config";
import { vec3Schema } from "@goshawk/geometry";
import { expandHome, InputError } from "@goshawk/input";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import type { Mission } from "../flight/mission.ts";
import { flightLayers, missionFlags, parsePositive, type FlightFlags } from "../scenario/flags.ts";
import { isGenerated, worldNamed, type WorldSource } from "../scenario/scenario.ts";
import { parseSeeds } from "./seeds.ts";

export interface DesignFlags extends FlightFlags {
  readonly world?: readonly string[];
  readonly seeds?: string;
  readonly vary?: readonly string[];
}

export interface Site {
  readonly source: WorldSource;
  readonly mission: Partial<Mission>;
  readonly layers: readonly Layer[];
}

interface Variant {
  readonly label: string;
  readonly layers: readonly Layer[];
}

/** Every site is flown with every seed under every variant. */
export interface Design {
  readonly sites: readonly Site[];
  readonly seeds: readonly number[];
  readonly variants: readonly Variant[];
}

/** Checked later, as a layer of the configuration. */
const overrides = z.unknown().optional();
const seedList = z.union([z.string(), z.number()]);

const siteSchema = z.strictObject({
  world: z.string(),
  start: vec3Schema.optional(),
  goal: vec3Schema.optional(),
  timeout: z.number().positive().optional(),
  modelPaths: z.array(z.string()).default([]),
  ignoreModels: z.array(z.string()).default([]),
  pointSize: z.number().positive().optional(),
  settings: overrides,
});

const fileSchema = z.strictObject({
  formatVersion: z.literal(1, { error: "this release reads only version 1" }).optional(),
  config: z.string().optional(),
  worlds: z
    .array(z.preprocess((site) => (typeof site === "string" ? { world: site } : site), siteSchema))
    .default([]),
  seeds: z
    .union([seedList, z.array(seedList)], { error: "expected seeds such as 7, 0-9 or [1, 5-8]" })
    .default(0),
  settings: z.record(z.string(), overrides).default({}),
});

/** Flags override the file; what the campaign varies overrides both. Paths in the file are relative to it. */
export function readDesign(path: string | undefined, flags: DesignFlags): Design {
  if (path !== undefined && isGenerated(worldNamed(path)))
    throw new InputError(`"${path}" is a world; write --world ${path}`);
  const layer = path === undefined ? { values: {}, locate: () => "campaign" } : readLayer(path);
  const file = validate(fileSchema, [layer]);
  const beside = (relative: string): string => resolve(dirname(path ?? "."), expandHome(relative));
  const within = (values: unknown, ...prefix: PropertyKey[]): Layer => ({
    values: values ?? {},
    locate: (rest) => layer.locate([...prefix, ...rest]),
  });

  const config = flags.config ?? (file.config === undefined ? undefined : beside(file.config));
  const base = config === undefined ? [] : [readLayer(config)];
  const listed = flags.world?.map((world) => siteSchema.parse({ world })) ?? file.worlds;
  if (listed.length === 0) throw new InputError("a campaign needs --world, or a campaign file with worlds");
  const sites = listed.map(({ world, modelPaths, ignoreModels, pointSize, settings, ...mission }, index) => {
    const source = {
      world: worldNamed(world, flags.world === undefined ? beside(world) : world),
      modelPaths: modelPaths.map(beside),
      ignoreModels,
      pointSize,
    };
    return withFlags(
      { source, mission, layers: [...base, within(settings, "worlds", index, "settings")] },
      flags,
    );
  });

  const seeds =
    flags.seeds === undefined
      ? parseSeeds(layer.locate(["seeds"]), String(file.seeds))
      : parseSeeds("--seeds", flags.seeds);
  const named = Object.entries(file.settings).map(([label, values]) => ({
    label,
    layers: [within(values, "settings", label)],
  }));
  return { sites, seeds, variants: combinations([named, ...(flags.vary ?? []).map(parseVariants)]) };
}

function withFlags({ source, mission, layers }: Site, flags: DesignFlags): Site {
  const { start = mission.start, goal = mission.goal, timeout = mission.timeout } = missionFlags(flags);
  const ignored = isGenerated(source.world) ? [] : (flags.ignoreModel ?? []);
  return {
    source: {
      world: source.world,
      modelPaths: [...(flags.modelPath ?? []), ...source.modelPaths],
      ignoreModels: [...ignored, ...source.ignoreModels],
      pointSize: parsePositive("--point-size", flags.pointSize) ?? source.pointSize,
    },
    mission: { start, goal, timeout },
    layers: [...layers, ...flightLayers({ ...flags, config: undefined })],
  };
}

/** Reads `KEY=A,B,…`. */
function parseVariants(text: string): Variant[] {
  const [, key, list] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InputError(`--vary: expected KEY=A,B,…, got "${text}"`);
  const { values } = parseAssignment("--vary", `values=[${list}]`).values as { values: unknown[] };
  return values.map((value) => ({
    label: `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`,
    layers: [setting(key, value, `--vary ${key}`)],
  }));
}

function combinations(choices: readonly Variant[][]): Variant[] {
  const [first = [{ label: "default", layers: [] }], ...others] = choices.filter((list) => list.length > 0);
  return others.reduce(
    (combined, list) =>
      combined.flatMap((left) =>
        list.map((right) => ({
          label: `${left.label} ${right.label}`,
          layers: [...left.layers, ...right.layers],
        })),
      ),
    first,
  );
}
