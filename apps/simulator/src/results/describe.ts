import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Summary, Visit } from "../flight/summary.ts";
import { REPORT_NAME } from "../report/recording.ts";

/** A summary with setpoint gaps is that of a flight in real time. */
type Described = Summary & { readonly setpointGapMs?: Summary["replanMs"] };

export function describeFlight(summary: Described, radius: number, out: string): string {
  const { replans, failedReplans, reversals, warnings, setpointGapMs } = summary;
  const pace = setpointGapMs ? "" : `, simulated at ${summary.realTimeFactor.toFixed(1)} × real time`;
  const report = resolve(out, REPORT_NAME);
  return [
    `${summary.outcome}: ${summary.reason}`,
    ...(summary.waypoints ?? []).map(describeVisit),
    `  flew       ${summary.distance.toFixed(1)} m in ${summary.flightTime.toFixed(1)} s${pace}`,
    `  clearance  ${summary.minClearance.toFixed(2)} m from the centre at least (radius ${radius} m)`,
    `  tracking   within ${summary.maxTrackingError.toFixed(3)} m`,
    ...(setpointGapMs ? [`  setpoints  gap ${timing(setpointGapMs)}`] : []),
    `  replans    ${replans} (failed ${failedReplans}, reversals ${reversals}, warnings ${warnings}); ${timing(summary.replanMs)}`,
    `  fusion     ${timing(summary.fusionMs)}`,
    `  results    ${out}`,
    ...(existsSync(report) ? [`  report     ${report}`] : []),
  ].join("\n");
}

function describeVisit({ name, position, outcome, miss, time }: Visit): string {
  const place = position.map((value) => Number(value.toFixed(2))).join(",");
  const verdict = outcome === "passedOver" ? "passed over" : outcome;
  const when = time === undefined ? "" : `, left at ${time.toFixed(1)} s`;
  return `  ${name.padEnd(10)} ${place} ${verdict}, ${miss.toFixed(2)} m away at the nearest${when}`;
}

function timing({ median, p99, max }: Summary["replanMs"]): string {
  return `median ${median.toFixed(2)} ms, p99 ${p99.toFixed(2)} ms, max ${max.toFixed(2)} ms`;
}
