import type { Vec3 } from "@goshawk/geometry";
import { markup, type Markup } from "../html.ts";
import { spread } from "../replay/rows.ts";
import { isReached, type CampaignFlight } from "./campaign.ts";
import { extent, ticks } from "./statistics.ts";

export interface ColoredFlight extends CampaignFlight {
  readonly color: string;
}

const SIZE = 420;

/** Every path from above, north up, with the same scale on both axes. Failures lie on top. */
export function planView(title: string, flights: readonly ColoredFlight[], pointsPerPath: number): Markup {
  const paths = flights.map(({ path }) => spread(path, pointsPerPath));
  const starts = flights.map(({ summary }) => summary.mission.start);
  const goals = flights.map(({ summary }) => summary.mission.goal);
  const points = [...paths.flat(), ...starts, ...goals];
  const [[west, east], [south, north]] = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
  const span = 1.12 * Math.max(east - west, north - south, 1);
  const [left, top] = [(west + east - span) / 2, (south + north + span) / 2];
  const x = (value: number): string => ((SIZE * (value - left)) / span).toFixed(1);
  const y = (value: number): string => ((SIZE * (top - value)) / span).toFixed(1);
  const place = (point: Vec3): string => `${x(point[0])} ${y(point[1])}`;
  const marks = (kind: string, at: readonly Vec3[]): Markup[] =>
    [...new Set(at.map(place))].map(
      (where) => markup`<circle class="${kind}" r="4" transform="translate(${where})"/>`,
    );

  const opacity = Math.max(0.12, Math.min(0.9, 3 / Math.sqrt(flights.length))).toFixed(2);
  const lines = flights.map(
    (flight, index) =>
      markup`<polyline class="${isReached(flight) ? "reached" : "failed"}" stroke="${flight.color}" stroke-opacity="${opacity}" points="${paths[index].map(place).join(" ")}"><title>${flight.id}: ${flight.summary.outcome}</title></polyline>`,
  );
  const failureEnds = flights.flatMap((flight) => (isReached(flight) ? [] : flight.path.slice(-1)));
  return markup`<figure class="card"><figcaption>${title}</figcaption>
    <svg role="img" aria-label="Paths in ${title}" viewBox="0 0 ${SIZE} ${SIZE + 18}">
    ${ticks(left, left + span).map((tick) => markup`<path class="grid" d="M${x(tick)} 0V${SIZE}"/><text x="${x(tick)}" y="${SIZE + 14}" text-anchor="middle">${tick}</text>`)}
    ${ticks(top - span, top).map((tick) => markup`<path class="grid" d="M0 ${y(tick)}H${SIZE}"/><text y="${y(tick)}" dy="-3">${tick}</text>`)}
    ${lines.filter((_, index) => isReached(flights[index]))}${lines.filter((_, index) => !isReached(flights[index]))}
    ${marks("start", starts)}${marks("goal", goals)}${marks("end", failureEnds)}</svg></figure>`;
}
