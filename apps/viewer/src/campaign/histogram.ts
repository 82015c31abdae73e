import { markup, type Markup } from "../html.ts";
import { groupColor } from "./campaign.ts";
import { extent, ticks } from "./statistics.ts";

interface Sample {
  readonly label: string;
  readonly values: readonly number[];
}

const BINS = 28;
const WIDTH = 300;
const LABEL_HEIGHT = 20;

/** One row of bars for each sample, on a common axis. Each row is scaled to its own tallest bar. */
export function histograms(title: string, samples: readonly Sample[]): Markup {
  const [least, most] = extent(samples.flatMap(({ values }) => values));
  if (least > most)
    return markup`<figure class="card"><figcaption>${title}</figcaption><p>No such flight.</p></figure>`;
  const padding = Math.max(0.08 * (most - least), 0.01 * Math.abs(most), 0.01);
  const [low, high] = [least - padding, most + padding];
  const rowHeight = LABEL_HEIGHT + Math.max(24, 100 / samples.length);
  const bottom = rowHeight * samples.length;
  const grid = ticks(low, high).map((tick) => {
    const x = ((WIDTH * (tick - low)) / (high - low)).toFixed(1);
    return markup`<path class="grid" d="M${x} ${LABEL_HEIGHT}V${bottom}"/><text x="${x}" y="${bottom + 15}" text-anchor="middle">${tick}</text>`;
  });
  const rows = samples.map(({ label, values }, index) => {
    const counts = new Array<number>(BINS).fill(0);
    for (const value of values) counts[Math.floor((BINS * (value - low)) / (high - low))]++;
    return markup`<g transform="translate(0 ${index * rowHeight})" fill="${groupColor(index)}">
      <text y="14">${label} (${values.length})</text>${bars(counts, rowHeight)}<path class="grid" d="M0 ${rowHeight}H${WIDTH}"/></g>`;
  });
  return markup`<figure class="card"><figcaption>${title}</figcaption>
    <svg role="img" aria-label="${title}" viewBox="-10 0 ${WIDTH + 20} ${bottom + 20}">${grid}${rows}</svg></figure>`;
}

function bars(counts: readonly number[], baseline: number): Markup[] {
  const tallest = Math.max(...counts);
  return counts.flatMap((count, bin) => {
    if (count === 0) return [];
    const height = Math.max(1.5, ((baseline - LABEL_HEIGHT) * count) / tallest);
    return markup`<rect x="${((bin * WIDTH) / BINS).toFixed(1)}" y="${(baseline - height).toFixed(1)}" width="${(WIDTH / BINS - 1).toFixed(1)}" height="${height.toFixed(1)}" rx="1"><title>${count}</title></rect>`;
  });
}
