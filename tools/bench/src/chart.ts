import { sum } from "./measure.ts";
import { STAGES, type StageMeans } from "./timed-flight.ts";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#e69f00", "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#999999"];
const WIDTH = 720;
const LEFT = 110;
const LONGEST_BAR = 530;
const TOP = 70;
const ROW = 28;

interface Bar {
  readonly label: string;
  readonly stageMs: StageMeans;
}

/** An SVG with one stacked bar for each run. */
export function stageChart(bars: readonly Bar[]): string {
  const perMs =
    LONGEST_BAR / Math.max(...bars.map(({ stageMs }) => sum(Object.values(stageMs))), Number.EPSILON);
  const height = TOP + ROW * bars.length + 10;
  const legend = STAGES.flatMap((stage, n) => [
    block(LEFT + 92 * n, 38, 14, n),
    text(LEFT + 92 * n + 19, 38, stage),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${height}" fill="white"/>`,
    text(LEFT, 8, "Mean time per replan, by stage and voxel size"),
    ...legend,
    ...bars.flatMap((bar, row) => drawBar(bar, TOP + ROW * row, perMs)),
    "</svg>\n",
  ].join("\n");
}

function drawBar({ label, stageMs }: Bar, y: number, perMs: number): string[] {
  const times = STAGES.map((stage) => stageMs[stage]);
  return [
    text(10, y, label),
    ...times.map((ms, n) => block(LEFT + perMs * sum(times.slice(0, n)), y, perMs * ms, n)),
    text(LEFT + perMs * sum(times) + 6, y, `${sum(times).toFixed(2)} ms`),
  ];
}

function block(x: number, y: number, width: number, stage: number): string {
  return `<rect x="${x.toFixed(1)}" y="${y}" width="${width.toFixed(1)}" height="18" fill="${COLOURS[stage]}"/>`;
}

function text(x: number, y: number, words: string): string {
  return `<text x="${x.toFixed(1)}" y="${y + 14}">${words}</text>`;
}
