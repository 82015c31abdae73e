import type { Campaign } from "@goshawk/viewer";
import { writeCampaignPage } from "../report/index.ts";
import { statisticsOf } from "./statistics.ts";
import { groupBy, repeatedWorlds, type FlightRow } from "./tables.ts";

/** One group for each of the settings. A flight that could not be flown has nothing to draw. */
export function writePage(path: string, rows: readonly FlightRow[]): void {
  const flown = rows.filter(({ summary }) => summary !== undefined);
  const groups = [...groupBy(flown, "settings")].map(([label, members]) => ({
    ...groupOf(label, members),
    worlds: repeatedWorlds(members).map(([world, inWorld]) => groupOf(world, inWorld)),
  }));
  const lost = rows.length - flown.length;
  const title = `Campaign of ${rows.length} flights${lost > 0 ? `, without the ${lost} that could not be flown` : ""}`;
  writeCampaignPage(path, { title, groups });
}

function groupOf(label: string, rows: readonly FlightRow[]): Campaign["groups"][number] {
  const flights = rows.flatMap(({ id, world, seed, summary, path, command, folder, outcome }) => {
    const report = folder !== undefined && outcome !== "reached" ? `${folder}/report.html` : undefined;
    return summary === undefined ? [] : [{ id, world, seed, summary, path, command, report }];
  });
  return { label, successInterval: statisticsOf(rows.map(({ summary }) => summary)).interval, flights };
}
