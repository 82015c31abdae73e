import { toSdf } from "@goshawk/world";
import { setImmediate } from "node:timers/promises";
import { Flight } from "./flight/flight.ts";
import { checkMission } from "./flight/mission.ts";
import { allOf, type FlightObserver } from "./flight/observer.ts";
import type { Summary } from "./flight/summary.ts";
import { FlightTables } from "./results/flight-tables.ts";
import { ResultFolder } from "./results/result-folder.ts";
import { isGenerated, type Scenario } from "./scenario.ts";

const SAMPLES_PER_TURN = 10;

/** Flies a scenario and replaces the result in `out` with its own. */
export async function flyAndRecord(
  scenario: Scenario,
  out: string,
  { observer = {} }: { observer?: FlightObserver; log?: object },
): Promise<Summary> {
  const { source, world, mission, config } = scenario;
  checkMission(world, mission, config);
  const folder = new ResultFolder(out);
  const discard = (): void => folder.discard();
  process.once("exit", discard);
  try {
    if (isGenerated(source.world)) folder.add("world.sdf", toSdf(world));
    const tables = new FlightTables(folder.draft);
    const summary = await finish(new Flight(world, mission, config, allOf(tables, observer)));
    tables.flush();
    folder.publish({ ...summary, world: source.world, settings: config }, [source.world]);
    return summary;
  } finally {
    process.off("exit", discard);
    discard();
  }
}

/** Gives way to the event loop now and then, so that signals are heard. */
async function finish(flight: Flight): Promise<Summary> {
  for (let sample = 1; ; sample++) {
    const summary = flight.advance();
    if (summary !== undefined) return summary;
    if (sample % SAMPLES_PER_TURN === 0) await setImmediate();
  }
}
