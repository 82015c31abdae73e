import { writeCampaignPage } from "../report/index.ts";
import { statisticsOf } from "./statistics.ts";
import { groupBy, type FlightRow } from "./tables.ts";

/** One group for each of the settings. A flight that could not be flown has nothing to draw. */
export function writePage(path: string, rows: readonly FlightRow[]): void {
  const flown = rows.filter(({ summary }) => summary !== undefined);
  const groups = [...groupBy(flown, "settings")].map(([label, members]) => ({
    label,
    successInterval: statisticsOf(members.map(({ summary }) => summary)).interval,
    flights: members.flatMap(({ id, world, seed, summary, path, command, folder }) => {
      const report =
        folder !== undefined && summary?.outcome !== "reached" ? `${folder}/report.html` : undefined;
      return summary === undefined ? [] : [{ id, world, seed, summary, path, command, report }];
    }),
  }));
  const lost = rows.length - flown.length;
  const title = `Campaign of ${rows.length} flights${lost > 0 ? `, without the ${lost} that could not be flown` : ""}`;
  writeCampaignPage(path, { title, groups });
}
