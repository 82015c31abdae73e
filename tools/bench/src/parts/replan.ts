import { rehearsalSettingsOf, rehearse } from "@goshawk/agent";
import { createSharedMap, FusionWorker, PlanWorker } from "@goshawk/navigator";
import type { Findings, Setup } from "../findings.ts";
import { missionConfig } from "../forests.ts";
import { median, spreadOf, sum } from "../measure.ts";
import { fly, FOREST_MISSION, stageMeansOf } from "../timed-flight.ts";

export async function benchReplan({ forests }: Setup): Promise<Findings> {
  await warmUp();
  const flights = forests.map(({ name, world }) => ({
    name,
    ...fly(world, FOREST_MISSION, missionConfig()),
  }));
  const replans = flights.flatMap((flight) => flight.replans);
  const oursMs = spreadOf(replans.map(({ totalMs }) => totalMs));
  const reached = flights.map(({ summary }) => summary).filter(({ outcome }) => outcome === "reached");
  const realTimeFactors = flights.map(({ summary, cpuSeconds }) => summary.flightTime / cpuSeconds);
  return {
    raw: {
      oursMs,
      stageMs: stageMeansOf(replans),
      realTimeFactors,
      flights: flights.map(({ name, summary }) => ({ name, ...summary })),
    },
    ours: { replanMedian: oursMs.median, replanP99: oursMs.p99, replanMax: oursMs.max },
    checks: [
      {
        passed: reached.length === flights.length,
        text: `${reached.length} of ${flights.length} flights reached the goal.`,
      },
    ],
    table: {
      title: "The agile forest flights",
      head: ["Measure", "Value"],
      rows: [
        ["Mean distance, m", sum(reached.map(({ distance }) => distance)) / reached.length],
        ["Mean flight time, s", sum(reached.map(({ flightTime }) => flightTime)) / reached.length],
        ["Replans", oursMs.count],
        ["Median fusion at 320 × 240, ms", median(flights.map(({ summary }) => summary.fusionMs.median))],
        ["Simulated seconds per CPU second, median flight", median(realTimeFactors)],
        ["Simulated seconds per CPU second, slowest flight", Math.min(...realTimeFactors)],
      ],
    },
  };
}

/** The agent's own, on this one thread. */
async function warmUp(): Promise<void> {
  const settings = rehearsalSettingsOf(missionConfig());
  const map = createSharedMap(settings);
  const [fusion, planner] = [
    new FusionWorker(settings, map),
    new PlanWorker(settings, map, () => performance.now()),
  ];
  await rehearse(settings, {
    fuse: (job, done) => done(fusion.run(job)),
    plan: (job, done) => done(planner.run(job)),
  });
}
