import { htmlDocument, markup, type Markup, type PageAssets } from "../html.ts";
import { groupColor, isReached, type Campaign, type CampaignFlight, type CampaignGroup } from "./campaign.ts";
import { histograms } from "./histogram.ts";
import { planView, type ColoredFlight } from "./plan-view.ts";
import { deviation, extent, mean } from "./statistics.ts";

/** Shared among all paths, which keeps the page to a few megabytes. */
const PATH_POINTS = 300_000;

/** One file without scripts. */
export function campaignPage({ title, groups }: Campaign, assets: PageAssets): string {
  const flights = groups.flatMap((group, index) =>
    group.flights.map((flight) => ({ ...flight, color: groupColor(index) })),
  );
  const failures = flights.filter((flight) => !isReached(flight));
  const verdict = `${flights.length - failures.length} of ${flights.length} reached`;
  const body = markup`<main class="campaign">
    <header><div class="heading"><p class="brand">Goshawk campaign</p>
      <h1>${title} <span class="badge ${failures.length === 0 ? "good" : "bad"}">${verdict}</span></h1></div></header>
    ${table(groups)}
    <h2>Distributions</h2><div class="figures">${distributions(groups)}</div>
    <h2>Paths from above</h2>
    <p>Metres, north up, coloured as in the table. White is the start and green the goal. Failures are red, with a dot where they ended.</p>
    <div class="figures plans">${planViews(flights)}</div>
    <h2>Failures</h2>${failures.length === 0 ? markup`<p>None.</p>` : failures.map(failure)}
  </main>`;
  return htmlDocument(title, assets, "", body);
}

function table(groups: readonly CampaignGroup[]): Markup {
  const columns = [
    "Reached",
    "95% interval",
    "Distance, m",
    "sd",
    "Min",
    "Max",
    "Time, s",
    "Least clearance, m",
    "Failures",
  ];
  return markup`<div class="card scroll"><table>
    <thead><tr><th>Group</th>${columns.map((name) => markup`<th>${name}</th>`)}</tr></thead>
    <tbody>${groups.map(groupRows)}</tbody></table></div>
    <p>Distance and time are means over the flights that reached the goal. Clearance is from the vehicle's centre, over all flights.</p>`;
}

function groupRows(group: CampaignGroup, index: number): Markup[] {
  const { label, worlds = [] } = group;
  const heading = markup`<th><i class="swatch dot" style="color:${groupColor(index)}"></i>${label}</th>`;
  const parts = worlds.length > 1 ? worlds : [];
  return [
    tableRow(heading, group),
    ...parts.map((world) => tableRow(markup`<th class="world">${world.label}</th>`, world)),
  ];
}

function tableRow(heading: Markup, { flights, successInterval }: CampaignGroup): Markup {
  const reached = flights.filter(isReached).map(({ summary }) => summary);
  const distances = reached.map(({ distance }) => distance);
  const failed = flights.filter((flight) => !isReached(flight)).map(({ summary }) => summary.outcome);
  const kinds = [...new Set(failed)].map(
    (kind) => `${failed.filter((other) => other === kind).length} ${kind}`,
  );
  const fixed = (value: number, digits: number): string =>
    Number.isFinite(value) ? value.toFixed(digits) : "–";
  const cells = [
    `${reached.length} of ${flights.length}`,
    `${successInterval.map((share) => (100 * share).toFixed(1)).join("–")}%`,
    ...[mean(distances), deviation(distances), ...extent(distances)].map((value) => fixed(value, 1)),
    fixed(mean(reached.map(({ flightTime }) => flightTime)), 1),
    fixed(extent(flights.map(({ summary }) => summary.minClearance))[0], 2),
    kinds.join(", ") || "–",
  ];
  return markup`<tr>${heading}${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
}

function distributions(groups: readonly CampaignGroup[]): Markup[] {
  const figure = (title: string, measure: (flight: CampaignFlight) => number | number[]): Markup =>
    histograms(
      title,
      groups.map(({ label, flights }) => ({
        label,
        values: flights.flatMap(measure).filter(Number.isFinite),
      })),
    );
  return [
    figure("Distance to reach the goal, m", (flight) => (isReached(flight) ? flight.summary.distance : [])),
    figure("Time to reach the goal, s", (flight) => (isReached(flight) ? flight.summary.flightTime : [])),
    figure("Least clearance, m", ({ summary }) => summary.minClearance),
    figure("Replan time at the 99th percentile, ms", ({ summary }) => summary.replanMs.p99),
  ];
}

/** Worlds that are flown between the same two places share a view. */
function planViews(flights: readonly ColoredFlight[]): Markup[] {
  const pointsPerPath = Math.max(8, Math.floor(PATH_POINTS / flights.length));
  const route = ({ summary: { mission } }: CampaignFlight): string => `${mission.start} ${mission.goal}`;
  return [...new Set(flights.map(route))].map((key) => {
    const alike = flights.filter((flight) => route(flight) === key);
    const [first, ...others] = new Set(alike.map(({ world }) => world));
    const title = others.length === 0 ? first : `${first} and ${others.length} more`;
    return planView(title, alike, pointsPerPath);
  });
}

function failure({ id, world, seed, summary, command, report }: CampaignFlight): Markup {
  const address = report?.split("/").map(encodeURIComponent).join("/");
  return markup`<section class="card failure">
    <h3><span class="badge bad">${summary.outcome}</span> ${id} ${address ? markup`<a href="./${address}">Open its report</a>` : ""}</h3>
    <p>${world}, seed ${seed}, after ${summary.flightTime.toFixed(1)} s: ${summary.reason}</p>
    <pre>${command}</pre></section>`;
}
