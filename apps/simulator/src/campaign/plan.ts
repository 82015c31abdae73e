import type { Config } from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { basename, parse, resolve } from "node:path";
import { printWarning } from "../command-line/console.ts";
import { flightSettings, type Mission } from "../flight/mission.ts";
import {
  configIn,
  isGenerated,
  missionIn,
  openWorld,
  type OpenedWorld,
  type WorldSource,
} from "../scenario/scenario.ts";
import { goalWarnings } from "../scenario/warnings.ts";
import type { Design, Site } from "./design.ts";
import type { Job } from "./job.ts";
import { digestOf, packWorld } from "./packed-world.ts";
import { MAX_FLIGHTS } from "./seeds.ts";

export interface PlannedFlight {
  readonly job: Job;
  readonly source: WorldSource;
  readonly worldLabel: string;
  readonly settingsLabel: string;
}

export interface Plan {
  readonly flights: readonly PlannedFlight[];
  /** Packed worlds by digest. */
  readonly worlds: ReadonlyMap<string, Uint8Array>;
}

/** Lists the flights. Every world is read and every setting is checked before anything flies. */
export function planCampaign({ sites, seeds, variants }: Design, keep: Job["keep"], build: string): Plan {
  const count = sites.length * seeds.length * variants.length;
  if (count > MAX_FLIGHTS)
    throw new InputError(`the campaign has ${count} flights; the limit is ${MAX_FLIGHTS}`);
  const flights = new Map<string, PlannedFlight>();
  const worlds = new Map<string, Uint8Array>();
  const warnings = new Set<string>();
  for (const site of sites) {
    const { source } = site;
    const opened = openWorld(source, seeds[0], printWarning);
    const worldDigest = isGenerated(source.world) ? undefined : addWorld(worlds, packWorld(opened.world));
    const worldLabel = labelOf(site, sites);
    const world = isGenerated(source.world) ? source.world : resolve(source.world);
    for (const { label: settingsLabel, layers } of variants) {
      const config = configIn(opened, [...site.layers, ...layers]);
      for (const warning of check(opened, site, seeds[0], config)) warnings.add(warning);
      const stem = [parse(world).name, settingsLabel].map(slug).join("-");
      const name = parse(world).base;
      const essence = digestOf(
        JSON.stringify([build, name, worldDigest, settingsLabel, site.mission, config]),
      );
      for (const seed of seeds) {
        const id = `${stem}-${essence.slice(0, 10)}-${seed}`;
        const job = { id, world, worldDigest, mission: { ...site.mission, seed }, config, keep };
        flights.set(id, { job, source, worldLabel, settingsLabel });
      }
    }
  }
  warnings.forEach((warning) => printWarning(warning));
  return { flights: [...flights.values()], worlds };
}

function addWorld(worlds: Map<string, Uint8Array>, packed: Uint8Array): string {
  const digest = digestOf(packed);
  worlds.set(digest, packed);
  return digest;
}

/** Throws if the flight cannot begin, and returns the warnings about it. */
function check(
  opened: OpenedWorld,
  { source, mission: given }: Site,
  seed: number,
  config: Config,
): string[] {
  const mission: Mission = missionIn(opened, source, { ...given, seed });
  try {
    flightSettings(opened.world, mission, config);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${source.world}: ${error.message}`) : error;
  }
  const place = isGenerated(source.world) ? `${source.world}, seed ${seed}` : source.world;
  return goalWarnings(opened.world, mission, config.vehicle.radius).map((warning) => `${place}: ${warning}`);
}

/** The file's name, numbered if the campaign has it more than once. */
function labelOf(site: Site, sites: readonly Site[]): string {
  const name = basename(site.source.world);
  const namesakes = sites.filter(({ source }) => basename(source.world) === name);
  return namesakes.length === 1 ? name : `${name} (${namesakes.indexOf(site) + 1})`;
}

function slug(text: string): string {
  return (
    text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .replace(/[^a-z\d]+/gi, "_")
      .slice(0, 40) || "_"
  );
}
