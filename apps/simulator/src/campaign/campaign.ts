import { replaceFile } from "@goshawk/input";
import { join, resolve } from "node:path";
import { printWarning } from "../command-line/console.ts";
import { ProgressLine } from "../command-line/progress.ts";
import type { Mishap, Result, Runner } from "./job.ts";
import { writePage } from "./page.ts";
import type { Plan } from "./plan.ts";
import type { CampaignStore } from "./store.ts";
import { flightRow, flightsCsv, groupRows, groupsCsv, groupsMarkdown, type FlightRow } from "./tables.ts";

/** Flies what the store lacks, and returns a row for every flight of the plan. */
export async function flyCampaign(
  plan: Plan,
  store: CampaignStore,
  runner: Runner,
  quiet?: boolean,
): Promise<FlightRow[]> {
  const results = new Map<string, Result | Mishap>();
  for (const { job } of plan.flights) {
    const earlier = store.load(job);
    if (earlier !== undefined) results.set(job.id, earlier);
  }
  const resumed = results.size;
  if (resumed > 0) console.error(`resuming: ${resumed} of ${plan.flights.length} flights are done already`);

  const progress = new ProgressLine(quiet);
  const startedAt = performance.now();
  const describe = (): string => {
    const reached = [...results.values()].filter(
      (result) => "summary" in result && result.summary.outcome === "reached",
    );
    const secondsEach = (performance.now() - startedAt) / 1000 / (results.size - resumed);
    const left =
      results.size > resumed
        ? `, about ${Math.ceil(secondsEach * (plan.flights.length - results.size))} s left`
        : "";
    return `${results.size} of ${plan.flights.length} flown, ${reached.length} reached${left}`;
  };
  const jobs = plan.flights.map(({ job }) => job).filter(({ id }) => !results.has(id));
  if (jobs.length > 0) {
    const onInterrupt = (): void => {
      store.discardUnfinished(jobs.filter(({ id }) => !results.has(id)));
      printWarning(
        `stopped after ${results.size} of ${plan.flights.length} flights; the same command resumes`,
      );
    };
    process.once("exit", onInterrupt);
    progress.update(describe);
    await runner({
      jobs,
      worlds: plan.worlds,
      folder: store.flights,
      onDone(job, result) {
        if ("summary" in result) store.save(job, result);
        results.set(job.id, result);
        progress.update(describe);
      },
    }).finally(() => {
      process.off("exit", onInterrupt);
      progress.clear();
    });
  }
  return plan.flights.map((flight) =>
    flightRow(
      flight,
      results.get(flight.job.id) ?? { error: "not flown" },
      store.configFile(flight.job.config),
    ),
  );
}

/** Writes the tables, and returns the text to show. */
export function reportCampaign(flights: readonly FlightRow[], out: string): string {
  const groups = groupRows(flights);
  const table = groupsMarkdown(groups);
  replaceFile(join(out, "results.csv"), flightsCsv(flights));
  replaceFile(join(out, "table.csv"), groupsCsv(groups));
  replaceFile(join(out, "table.md"), table);
  const page = resolve(out, "campaign.html");
  writePage(page, flights);
  const failures = flights
    .filter(({ outcome }) => outcome !== "reached")
    .map(
      (row) =>
        `${row.world}, ${row.settings}, seed ${row.seed}: ${row.outcome}: ${row.reason}\n  ${row.command}\n`,
    );
  return [...failures, table, `results  ${out}`, `page     ${page}`].join("\n");
}
