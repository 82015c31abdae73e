import { shellWord } from "@goshawk/input";
import { toSdf } from "@goshawk/world";
import { existsSync } from "node:fs";
import { printWarning } from "../command-line/console.ts";
import { Flight } from "../flight/flight.ts";
import { flightSettings } from "../flight/mission.ts";
import { allOf, type FlightObserver } from "../flight/observer.ts";
import type { Summary } from "../flight/summary.ts";
import { recordFlight, type Recording, type RecordingFlags } from "../report/index.ts";
import { FlightTables } from "../results/flight-tables.ts";
import { ResultFolder } from "../results/result-folder.ts";
import { isGenerated, type Scenario } from "../scenario/scenario.ts";

const SAMPLES_PER_TURN = 10;

interface RecordOptions {
  readonly observer?: FlightObserver;
  /** If given, the log and the report are written too. */
  readonly log?: RecordingFlags;
}

/** Flies a scenario and replaces the result in `out` with its own. */
export async function flyAndRecord(
  scenario: Scenario,
  out: string,
  { observer = {}, log }: RecordOptions,
): Promise<Summary> {
  const { source, world, mission, config } = scenario;
  const { vehicle } = flightSettings(world, mission, config);
  // The report draws the limits and margins that were flown; the summary keeps those that fly it again.
  const flown = { ...scenario, config: { ...config, vehicle } };
  const folder = new ResultFolder(out);
  let isPublished = false;
  let recording: Recording | undefined;
  const discard = (): void => {
    folder.discard();
    if (recording === undefined || !existsSync(recording.logPath) || isPublished) return;
    printWarning(
      `the flight did not end, so it wrote no result. Its log so far is ${recording.logPath}, which the next flight replaces; to view it: goshawk-sim report ${shellWord(recording.logPath)} --out unfinished.html`,
    );
  };
  process.once("exit", discard);
  try {
    if (isGenerated(source.world)) folder.add("world.sdf", toSdf(world));
    const tables = new FlightTables(folder.draft);
    recording = log && (await recordFlight(flown, folder, log));
    const flight = new Flight(world, mission, config, allOf(tables, recording ?? {}, observer));
    const summary = await finish(flight, recording);
    tables.flush();
    await recording?.finish(summary);
    folder.publish({ ...summary, world: source.world, settings: config }, [source.world]);
    isPublished = true;
    return summary;
  } finally {
    process.off("exit", discard);
    discard();
  }
}

/** Pacing gives way to the event loop, so that the log is written and signals are heard. */
async function finish(flight: Flight, recording: Recording | undefined): Promise<Summary> {
  for (let sample = 1; ; sample++) {
    const summary = flight.advance();
    if (summary !== undefined) return summary;
    if (sample % SAMPLES_PER_TURN === 0) await recording?.pace();
  }
}
