import type { Vec3 } from "@goshawk/geometry";
import { resolve } from "node:path";
import { rounded, type Summary } from "../flight/summary.ts";
import type { Mishap, Result } from "./job.ts";
import type { PlannedFlight } from "./plan.ts";
import { toCsv, toMarkdown, toShell, type Cell } from "./quoting.ts";
import { statisticsOf, type Statistics } from "./statistics.ts";

export interface FlightRow {
  readonly id: string;
  readonly world: string;
  readonly settings: string;
  readonly seed: number;
  readonly outcome: Summary["outcome"] | "error";
  readonly reason: string;
  /** Absent after an error. */
  readonly summary?: Summary;
  readonly path: readonly Vec3[];
  /** Flies it again. */
  readonly command: string;
  /** Its files, relative to the campaign's folder. */
  readonly folder?: string;
}

interface GroupRow extends Statistics {
  readonly settings: string;
  readonly world: string;
}

export function flightRow(flight: PlannedFlight, result: Result | Mishap, configFile: string): FlightRow {
  const { id, mission } = flight.job;
  const command = commandFor(flight, configFile);
  const common = {
    id,
    world: flight.worldLabel,
    settings: flight.settingsLabel,
    seed: mission.seed,
    command,
  };
  if ("error" in result) return { ...common, outcome: "error", reason: result.error, path: [] };
  const { summary, path, kept } = result;
  const { outcome, reason } = summary;
  return { ...common, outcome, reason, summary, path, folder: kept ? `flights/${id}` : undefined };
}

function commandFor({ job, source }: PlannedFlight, configFile: string): string {
  const inCheckout = process.env.npm_lifecycle_event === "sim";
  const program = inCheckout ? ["npm", "run", "-s", "sim", "--"] : ["goshawk-sim"];
  return toShell([
    ...[...program, "fly", "--world", job.world],
    ...Object.entries(job.mission).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}`, String(value)],
    ),
    ...source.modelPaths.flatMap((folder) => ["--model-path", resolve(folder)]),
    ...source.ignoreModels.flatMap((name) => ["--ignore-model", name]),
    ...(source.pointSize === undefined ? [] : ["--point-size", String(source.pointSize)]),
    ...["--config", configFile],
  ]);
}

/** For each of the settings: a row per world that was flown more than once, and one for all worlds together. */
export function groupRows(flights: readonly FlightRow[]): GroupRow[] {
  return [...groupBy(flights, "settings")].flatMap(([settings, all]) => {
    const isOneWorld = all.every(({ world }) => world === all[0].world);
    const groups = [...repeatedWorlds(all), [isOneWorld ? all[0].world : "all", all] as const];
    return groups.map(([world, rows]) => ({
      settings,
      world,
      ...statisticsOf(rows.map((row) => row.summary)),
    }));
  });
}

/** Of several worlds, those with more than one flight. */
export function repeatedWorlds(rows: readonly FlightRow[]): [world: string, rows: FlightRow[]][] {
  const worlds = [...groupBy(rows, "world")];
  return worlds.length === 1 ? [] : worlds.filter(([, inWorld]) => inWorld.length > 1);
}

export function groupBy(rows: readonly FlightRow[], key: "settings" | "world"): Map<string, FlightRow[]> {
  const groups = new Map<string, FlightRow[]>(rows.map((row) => [row[key], []]));
  for (const row of rows) groups.get(row[key])?.push(row);
  return groups;
}

const MEASURES = [
  "distance",
  "flightTime",
  "minClearance",
  "maxTrackingError",
  "reversals",
  "replans",
  "failedReplans",
  "warnings",
] as const;

export function flightsCsv(flights: readonly FlightRow[]): string {
  const timings = ["replanMsMedian", "replanMsP99", "fusionMsMedian", "fusionMsP99"];
  return toCsv([
    ["world", "settings", "seed", "outcome", ...MEASURES, ...timings, "reason", "folder", "command"],
    ...flights.map(({ world, settings, seed, outcome, summary, reason, folder, command }): Cell[] => [
      ...[world, settings, seed, outcome],
      ...MEASURES.map((name) => summary?.[name]),
      ...[summary?.replanMs, summary?.fusionMs].flatMap((spread) => [spread?.median, spread?.p99]),
      ...[reason, folder, command],
    ]),
  ]);
}

function figuresOf({ distance, meanFlightTime }: GroupRow): (number | undefined)[] {
  return [distance?.mean, distance?.sd, distance?.max, distance?.min, meanFlightTime];
}

export function groupsCsv(groups: readonly GroupRow[]): string {
  const counts = ["settings", "world", "flights", "reached", "collided", "successLow", "successHigh"];
  return toCsv([
    [...counts, "distanceMean", "distanceSd", "distanceMax", "distanceMin", "flightTimeMean"],
    ...groups.map((group) => [
      ...[group.settings, group.world, group.flights, group.reached, group.collided],
      ...[...group.interval, ...figuresOf(group)].map((figure) => figure && rounded(figure)),
    ]),
  ]);
}

/** The paper's table: successes, and the distance of the flights that reached the goal. */
export function groupsMarkdown(groups: readonly GroupRow[]): string {
  const counts = ["Settings", "World", "Reached", "95% interval", "Collided"];
  return toMarkdown([
    [...counts, "Avg (m)", "Std (m)", "Max (m)", "Min (m)", "Time (s)"],
    ...groups.map((group) => [
      ...[group.settings, group.world, `${group.reached} of ${group.flights}`],
      `${group.interval.map((share) => (100 * share).toFixed(1)).join(" to ")}%`,
      String(group.collided),
      ...figuresOf(group).map((figure) => figure?.toFixed(1) ?? "-"),
    ]),
  ]);
}
